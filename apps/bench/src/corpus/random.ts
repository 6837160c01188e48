/** Gives an integer from 0 up to `bound`. */
export type Random = (bound: number) => number;

/** A xorshift generator: the same on every machine. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}
