// Odd multipliers with well-spread bits, one for each word of a key.
export const FIRST_FACTOR: i32 = -1640531535;
export const SECOND_FACTOR: i32 = -1028477379;
export const THIRD_FACTOR: i32 = -2048144777;
