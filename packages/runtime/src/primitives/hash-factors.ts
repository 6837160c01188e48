// Odd multipliers with well-spread bits, one for each word of a key.
export const FIRST_FACTOR: i32 = -1640531535;
export const SECOND_FACTOR: i32 = -1028477379;
export const THIRD_FACTOR: i32 = -2048144777;
export const FOURTH_FACTOR: i32 = 668265263;
/** The words of a long key's second half count this many times as much as those of its first. */
export const HALF_FACTOR: i32 = 374761393;
