// The names of the model's contexts. A name is hashed together with its context, which keeps equal contexts of different
// meanings apart in the shared tables. The numbers mean nothing, but they are part of the format.
// docs/patch-model.md, "Names", has the same list.

// Bytes. Each of the three uses of the byte coder has weights of its own, and names the votes of its predictions.
export const INSERTED_BYTE: i32 = 0;
export const EDITED_BYTE: i32 = 1;
export const DESTINATION_BYTE: i32 = 2;

// The boundary model, by the step of a number that it helps with. Each stands for a range of names.
export const BOUNDARY_IN_LOW_BITS: i32 = 100;
export const BOUNDARY_IN_BIT_COUNT: i32 = 120;
export const BOUNDARY_IN_HALVING: i32 = 170;

// The flags and numbers of a segment.
export const IS_COPY: i32 = 0;
export const IS_EDITED: i32 = 1;
export const IS_FAR: i32 = 2;
export const RECENT_RANK: i32 = 4;
export const IS_FROM_END: i32 = 5;
export const STEP_FORM: i32 = 6;
export const FAR_PAGE: i32 = 10;
export const FAR_OFFSET: i32 = 12;
export const INSERT_LENGTH: i32 = 14;
export const EXACT_COPY_LENGTH: i32 = 15;
export const EDITED_COPY_LENGTH: i32 = 17;
export const BACKWARD_STEP: i32 = 26;
export const FORWARD_STEP: i32 = 28;

// The keys under which shifts are remembered. `FUNCTION_SPACE` is added to the first three for WebAssembly's functions.
export const SHIFT_OF_ADDRESS: i32 = 200;
export const SHIFT_OF_NARROW_RANGE: i32 = 201;
export const SHIFT_OF_WIDE_RANGE: i32 = 202;
export const FUNCTION_SPACE: i32 = 10;
export const SHIFT_OF_PAIR: i32 = 230;
export const SHIFT_OF_SURROUNDED_BYTE: i32 = 231;

// A destination in full. Four times the kind of field is added to the last three.
export const DESTINATION_PREFIX: i32 = 210;
export const DESTINATION_LIKE_GUESS: i32 = 1213;
export const DESTINATION_LIKE_OWN_ADDRESS: i32 = 1214;
export const DESTINATION_LIKE_LAST: i32 = 1215;

// Whether a field equals a candidate.
export const CANDIDATE_AGREEMENT: i32 = 220;
export const CANDIDATE_RECENT_HITS: i32 = 222;
export const CANDIDATE_OPCODE: i32 = 223;
export const CANDIDATE_REACH: i32 = 224;
export const CANDIDATE_DESTINATION_PAGE: i32 = 225;
export const CANDIDATE_DESTINATION: i32 = 226;
export const CANDIDATE_RECENT_MISSES: i32 = 227;

// A field that equals no candidate.
export const MISS_FORM: i32 = 30;
export const MISS_SIZE: i32 = 32;

// Whether a run is interrupted, and where.
export const RUN_LENGTH: i32 = 360;
export const RUN_RECENT_INTERRUPTIONS: i32 = 361;
export const RUN_REST_OF_PIECE: i32 = 362;
export const INTERRUPTION_PLACE: i32 = 36;

// Whether a byte of an edited copy changes. Those marked so stand for four names, by which of the last two bytes changed.
export const CHANGE_VOTES: i32 = 310;
export const CHANGE_SCORES: i32 = 311;
export const CHANGE_RHYTHM: i32 = 312;
/** Four names. */
export const CHANGE_OLD_ORDER_2: i32 = 313;
/** Four names. */
export const CHANGE_OLD_NEIGHBOURS: i32 = 321;
export const CHANGE_WORD_SHAPE: i32 = 325;
/** Four names. */
export const CHANGE_LAST_BYTES: i32 = 326;
/** Four names. */
export const CHANGE_OLD_UPPER_BITS: i32 = 334;
/** Four names. */
export const CHANGE_GAPS: i32 = 338;
/** Four names. */
export const CHANGE_OLD_PAIR: i32 = 346;
export const CHANGE_REST_OF_PIECE: i32 = 350;
/** `PREDICTOR_SPACING` times the number of a predictor is added to this name, and to `EDIT_BY_PREDICTOR`. */
export const CHANGE_BY_PREDICTOR: i32 = 2560;
export const PREDICTOR_SPACING: i32 = 16;

// What a byte of an edited copy changes into. It also uses the orders 1 and 2 of inserted bytes.
export const EDIT_BY_PREDICTOR: i32 = 2563;
export const EDIT_NOT_OLD_BYTE: i32 = 410;
export const EDIT_BY_SHIFT_OR_CARRY: i32 = 411;
export const EDIT_OLD_BYTE: i32 = 412;
export const EDIT_OLD_ORDER_2: i32 = 413;
export const EDIT_SHIFTED_BYTE: i32 = 414;
export const EDIT_LAST_EDIT: i32 = 419;
export const EDIT_OLD_NEXT_BYTES: i32 = 420;
export const EDIT_PHASE: i32 = 421;

// An inserted byte. The context of order n is the n bytes before it, and a sparse one leaves some of them out.
export const ORDER_0: i32 = 514;
export const ORDER_1: i32 = 501;
export const ORDER_2: i32 = 502;
export const ORDER_3: i32 = 503;
export const ORDER_5_OR_SPARSE: i32 = 505;
export const WORD_OR_SPARSE: i32 = 506;
export const UPPER_NIBBLES: i32 = 509;
export const MATCHED_BYTE: i32 = 516;
export const BY_COPY_MATCH: i32 = 520;
export const BY_FOUND_MATCH: i32 = 536;

// Whether an insert has a call at a place.
export const CALL_IN_MATCHES: i32 = 530;
export const CALL_ORDER_2: i32 = 531;
