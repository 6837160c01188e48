import { createHash } from "node:crypto";
import { artifactError } from "../error";

export const HASH = /^(?:[0-9a-f]{64}|[0-9a-f]{40})$/;

/** The SHA3-256 of an artifact, or its SHA1 if `like`, the name that it will be compared with, has 40 digits. */
export function hashOf(bytes: Uint8Array, like = ""): string {
  return createHash(like.length === 40 ? "sha1" : "sha3-256")
    .update(bytes)
    .digest("hex");
}

export function checkHash(hash: string, bytes: Uint8Array): void {
  const found = hashOf(bytes, hash);
  if (found !== hash) throw artifactError("HASH_MISMATCH", hash, `has the content of ${found} instead.`);
}
