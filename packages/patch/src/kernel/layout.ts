// The memory of a window, as far as it is fixed. The tables whose size varies follow the window's bytes.

// The model's lists and small tables. Each belongs to the file named beside it. No address here is part of the format.

/** coder/mixer.ts: the features of the next decision, with their values 256 bytes further on, and the probabilities. */
export const FEATURES: i32 = 0x400;
export const VARIANCES: i32 = 0x3f0;
export const PROBABILITIES: i32 = 0x1000;
/** coder/boundaries.ts */
export const BOUNDARY_SUMS: i32 = 0x8000;
export const BOUNDARY_SCORES: i32 = 0xa0000;
/** coder/bytes.ts */
export const HISTORY_CONTEXTS: i32 = 0x600;
export const BUCKETS: i32 = 0x680;
export const PREDICTIONS: i32 = 0xc00;
export const NEXT_STATES: i32 = 0xe00;
export const STATE_WEIGHTS: i32 = 0x120000;
/** model/copy-starts.ts */
export const RECENT_COPIES: i32 = 0x800;
/** model/edited-fields.ts: the candidates, and then a word for each kind of field in each of two tables. */
export const CANDIDATES: i32 = 0x900;
export const RECENT_HITS: i32 = 0xb80;
export const LAST_SHIFTS: i32 = 0xbc0;
/** model/predictors.ts */
export const PREDICTORS: i32 = 0xa00;
/** model/match-models.ts */
export const MATCH_MODELS: i32 = 0xb00;
/** model/change-scores.ts */
export const SCORE_TABLES: i32 = 0x20000;

/** A region is a part of the window's bytes in which addresses run on evenly. */
export const REGIONS: i32 = 0x1e0000;
export const MAX_REGIONS: i32 = 4096;
export const REGION_END: i32 = 0;
/** What is added to a place in memory to give its address in the program. */
export const REGION_OFFSET: i32 = 4;
/** What is added to an address to give its place in the map of moves. */
export const REGION_BIAS: i32 = 8;
export const REGION_CONTENT: i32 = 12;
export const REGION_BYTES: i32 = 16;

/** The coded bytes of one block. */
export const CODED: i32 = 0x1f0040;
export const MAX_CODED: i32 = 0xff00;

/** The window's bytes: parts of the source, then earlier target, then the target to make. */
export const DATA: i32 = 0x200100;
/** So many zeros precede the window's bytes, and so many follow them. */
export const ZEROS_BEFORE: i32 = 256;
export const ZEROS_AFTER: i32 = 64;

/** A segment starts where the one before it ends. */
export const SEGMENT_END: i32 = 0;
/** How far behind itself a copy reads, times two, plus one if it is edited. It is 0 for an insert. */
export const SEGMENT_COPY: i32 = 4;
export const SEGMENT_BYTES: i32 = 8;
export const MAX_SEGMENTS: i32 = 0x100000;

/** What a region holds. It decides the contexts of new bytes, and which words are fields. */
export const BINARY: i32 = 0;
export const TEXT: i32 = 1;
export const WASM: i32 = 2;
export const ARM64: i32 = 3;
export const ARM: i32 = 4;
export const THUMB: i32 = 5;
export const RISCV: i32 = 6;
export const X86: i32 = 7;
export const X86_64: i32 = 8;
