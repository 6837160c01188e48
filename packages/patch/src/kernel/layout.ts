// The memory of a window, as far as it is fixed. The tables whose size varies follow the window's bytes.

/** Lists and small tables of the model. */
export const FEATURES: i32 = 0x400;
export const ZERO: i32 = 0x7f8;
export const VARIANCE: i32 = 0x7fc;
export const CONTEXTS: i32 = 0x600;
export const BUCKETS: i32 = 0x680;
export const EXPECTATIONS: i32 = 0x700;
export const RECENT_COPIES: i32 = 0x800;
export const CANDIDATES: i32 = 0x900;
export const PROPOSALS: i32 = 0xa00;
export const MATCHERS: i32 = 0xb00;
export const LUCK: i32 = 0xb80;
export const NEXT_STATES: i32 = 0xe00;
export const PROBABILITIES: i32 = 0x1000;
export const CUE_SUMS: i32 = 0x8000;
export const RISKS: i32 = 0x20000;
export const CUES: i32 = 0xa0000;
export const STATE_WEIGHTS: i32 = 0x120000;

/** A region is a part of the window's bytes in which addresses run on evenly. */
export const REGIONS: i32 = 0x1e0000;
export const MAX_REGIONS: i32 = 4096;
export const REGION_END: i32 = 0;
/** What is added to a place in memory to give its address in the program. */
export const REGION_SKEW: i32 = 4;
/** What is added to an address to give its place in the map of moves. */
export const REGION_BIAS: i32 = 8;
export const REGION_CONTENT: i32 = 12;
export const REGION_BYTES: i32 = 16;

/** The coded bytes of one block. */
export const CODED: i32 = 0x1f0040;
export const MAX_CODED: i32 = 0xff00;

/** The window's bytes: parts of the source, then earlier target, then the target to make. Zeros precede them. */
export const DATA: i32 = 0x200100;

/** A segment starts where the one before it ends. */
export const SEGMENT_END: i32 = 0;
/** How far behind itself a copy reads, times two, plus one if it is edited. It is 0 for an insert. */
export const SEGMENT_COPY: i32 = 4;
export const SEGMENT_BYTES: i32 = 8;
export const MAX_SEGMENTS: i32 = 0x100000;
/** The number of anchors. An anchor is a known place, and a copy's start can be coded as a step from it. */
export const ANCHOR_COUNT: i32 = 32;

/** Each use of the byte coder has state weights of its own. */
export const INSERTED_BYTE: i32 = 0;
export const EDITED_BYTE: i32 = 1;
export const ADDRESS_BYTE: i32 = 2;

/** What a region holds. It decides the contexts of new bytes, and which words are pointers. */
export const BINARY: i32 = 0;
export const TEXT: i32 = 1;
export const WASM: i32 = 2;
export const ARM64: i32 = 3;
export const ARM: i32 = 4;
export const THUMB: i32 = 5;
export const RISCV: i32 = 6;
export const X86: i32 = 7;
export const X86_64: i32 = 8;
