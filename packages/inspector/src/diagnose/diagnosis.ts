/** Why a delta does not work. Causes are stable, and more may be added. */
export type Cause =
  // The delta was changed on its way.
  | "truncated"
  | "crlf"
  | "bom"
  | "utf-16"
  | "encoding"
  | "trailing-spaces"
  | "lossy-text"
  | "damaged"
  // It is wrapped in something.
  | "base64"
  | "hex"
  | "json"
  | "gzip"
  | "zstd"
  | "xz"
  | "bzip2"
  | "lz4"
  | "zip"
  | "zlib"
  // It is something else.
  | "patch"
  | "vcdiff"
  | "bsdiff"
  | "unified-diff"
  | "not-a-delta"
  // The source does not fit.
  | "swapped"
  | "already-applied"
  | "source-line-ends"
  | "source-bom"
  | "wrong-source";

/** What is wrong with a delta, or with the source given for it. */
export interface Diagnosis {
  /** The outermost cause, where there are several. */
  cause: Cause;
  /** All causes, in the user's terms. */
  message: string;
  /** The byte of the delta at which reading fails. */
  offset?: number;
  /** The delta with the damage undone. Its sizes hold, and so does its checksum unless that needs a missing source. */
  repaired?: Uint8Array;
}
