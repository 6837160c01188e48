export const LINE_FEED: i32 = 0x0a;
export const COMMA: i32 = 0x2c;
export const COLON: i32 = 0x3a;
export const SEMICOLON: i32 = 0x3b;
export const AT_SIGN: i32 = 0x40;
