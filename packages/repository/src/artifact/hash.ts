import { createHash } from "node:crypto";
import { artifactError } from "../error";

export const HASH = /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/;

/** An artifact's name is its SHA1 or, with 64 digits, its SHA3-256. */
export function checkHash(hash: string, bytes: Uint8Array): void {
  const found = createHash(hash.length === 40 ? "sha1" : "sha3-256")
    .update(bytes)
    .digest("hex");
  if (found !== hash) throw artifactError("HASH_MISMATCH", hash, `has the content of ${found} instead.`);
}
