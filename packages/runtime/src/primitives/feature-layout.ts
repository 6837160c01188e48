// What both twins of `features.ts` and their callers agree on.

export const WEIGHT_SHIFT: i32 = 14;
export const VARIANCE_MASK: i32 = (1 << WEIGHT_SHIFT) - 1;
/** A variance shrinks towards this, so that a weight never stops following the data. */
export const VARIANCE_FLOOR: i32 = 160;
/** A sum saves each feature's value this many bytes after its entry in the list, for the update to read. */
export const VALUES_OFFSET: i32 = 256;
/** The caller keeps a zero at this address. As a feature it adds nothing and learns nothing, so it can fill a gap. */
export const NO_FEATURE: i32 = 0;
