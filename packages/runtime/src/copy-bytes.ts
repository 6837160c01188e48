/** Up to this length a loop copies faster than `set`, which needs a view made for it. */
const SHORT_RANGE = 32;

export function copyBytes(
  from: Uint8Array,
  start: number,
  length: number,
  into: Uint8Array,
  offset: number,
): void {
  if (length <= SHORT_RANGE)
    for (let index = 0; index < length; index++) into[offset + index] = from[start + index];
  else into.set(length === from.length ? from : from.subarray(start, start + length), offset);
}
