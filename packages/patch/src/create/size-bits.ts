/**
 * The number of binary digits in the whole part of a size, which is 1 for 0. The kernels' `bitLength` cannot serve
 * here, because it wraps at 2^32 and a folder can be larger than that.
 */
export function sizeBits(size: number): number {
  return Math.floor(size).toString(2).length;
}
