import { inflateSync } from "node:zlib";
import { applyDelta, getDeltaTargetSize } from "@fossildelta/engine";
import { framedSize } from "../artifact/frame";
import { artifactError } from "../error";
import { type Row, text } from "./database";

/** A row of the table `blob`, with its entry in `delta`. */
export interface StoredBlob {
  hash: string;
  /** The size of the expanded artifact. It is -1 for a phantom, which is known by name only. */
  size: number;
  /** Four bytes of length, then zlib data: the artifact, or a delta from `base`. */
  content: Uint8Array | null;
  /** The hash of the artifact that it is a delta against. It is "-" if that has no row. */
  base: string | null;
}

/** What `blobOf` needs of a row of `blob`. */
export const BLOB_COLUMNS = `CAST(blob.uuid AS BLOB), CAST(blob.size AS INTEGER), CAST(blob.content AS BLOB),
  (SELECT CAST(coalesce((SELECT uuid FROM blob AS base WHERE base.rid = srcid), '-') AS BLOB) FROM delta WHERE delta.rid = blob.rid)`;

export function blobOf([hash, size, content, base]: Row): StoredBlob {
  return { hash: text(hash), size, content, base: base && text(base) } as StoredBlob;
}

/** SQLite holds no larger value. */
export const SIZE_LIMIT = 2 ** 30;
/** The most that deflate can make of one byte. */
const MAX_RATIO = 1032;

export function inflate({ hash, size, content }: StoredBlob): Uint8Array {
  if (size < 0 || !content)
    throw artifactError("MISSING_ARTIFACT", hash, "is known by name, but its content is missing.");
  if (content.length <= 4 && size === 0) return new Uint8Array(0);
  const declared = framedSize(content);
  if (Math.max(size, declared) > SIZE_LIMIT || declared > MAX_RATIO * content.length) {
    throw artifactError(
      "BAD_SIZE",
      hash,
      `declares ${Math.max(size, declared)} bytes, more than it can hold.`,
    );
  }
  try {
    const bytes = inflateSync(content.subarray(4), {
      maxOutputLength: declared || 1,
      chunkSize: Math.min(declared + 64, 2 ** 24),
    });
    if (bytes.length === declared) return bytes;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE")
      throw artifactError("BAD_COMPRESSION", hash, `has damaged zlib data: ${(error as Error).message}.`);
  }
  throw artifactError("BAD_SIZE", hash, `declares ${declared} bytes of zlib data, but holds another number.`);
}

/** Expands a blob to its artifact. If the blob is a delta, `base` is the artifact that it applies to. */
export function expand(blob: StoredBlob, base: Uint8Array | undefined, into?: Uint8Array): Uint8Array {
  const bytes = inflate(blob);
  try {
    const size = base ? getDeltaTargetSize(bytes) : bytes.length;
    if (size === blob.size) return base ? applyDelta(base, bytes, { maxTargetSize: size, into }) : bytes;
  } catch (error) {
    throw artifactError(
      "BAD_DELTA",
      blob.hash,
      `is stored as a delta that does not apply. ${(error as Error).message}`,
    );
  }
  throw artifactError("BAD_SIZE", blob.hash, `declares ${blob.size} bytes, but has another size.`);
}
