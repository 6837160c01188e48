import { type Input, passOn } from "@fossildelta/runtime/jobs/input";
import { divert, type Job } from "@fossildelta/runtime/jobs/job";
import { type Fingerprint, toHex } from "../format/header";

/** A SHA-256 under way, as Node and `@noble/hashes` both give it. */
export interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

export function* hashInput(input: Input, hash: Hash): Job<Fingerprint> {
  yield* divert(passOn(input), (piece) => hash.update(piece));
  return { size: input.size, sha256: toHex(hash.digest()) };
}
