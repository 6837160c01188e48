import { createHash } from "node:crypto";
import { artifactError } from "../error";

export const HASH = /^[0-9a-f]{40}(?:[0-9a-f]{24})?$/;

/** An artifact's name is its SHA3-256 or, where it is to be compared with one of 40 digits, its SHA1. */
export function hashOf(bytes: Uint8Array, like = ""): string {
  return createHash(like.length === 40 ? "sha1" : "sha3-256")
    .update(bytes)
    .digest("hex");
}

export function checkHash(hash: string, bytes: Uint8Array): void {
  const found = hashOf(bytes, hash);
  if (found !== hash) throw artifactError("HASH_MISMATCH", hash, `has the content of ${found} instead.`);
}
