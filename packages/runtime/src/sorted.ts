/** The index of the last of `count` ascending values that is at most `value`, or 0 if none is. */
export function lastAtOrBelow(values: ArrayLike<number>, count: number, value: number): number {
  let low = 0;
  for (let high = count; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}
