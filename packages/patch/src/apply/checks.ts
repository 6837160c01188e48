// The checks that every way of applying a patch makes, so that all give the same errors.
import { DeltaError } from "@fossildelta/codec";
import { isOutput, type Job } from "@fossildelta/runtime/jobs/job";
import { checkTargetSize } from "@fossildelta/runtime/target-limit";
import { type Fingerprint, type PatchDescription, readHeader, toHex } from "../format/header";
import type { PatchReader } from "../format/patch-reader";
import { rejectDamage } from "../format/payload-reader";
import type { Hash } from "../hashing/hash-input";

export function isSame(left: Fingerprint, right: Fingerprint): boolean {
  return left.size === right.size && left.sha256 === right.sha256;
}

export function toWords({ size, sha256 }: Fingerprint): string {
  return `${size} bytes with SHA-256 ${sha256}`;
}

/** Reads the header of a patch, which must be for the `kind` of source that has been given. */
export function* readHeaderFor(
  kind: PatchDescription["kind"],
  reader: PatchReader,
  maxTargetSize: number,
): Job<PatchDescription> {
  const header = yield* readHeader(reader);
  if (header.kind !== kind)
    throw new DeltaError("WRONG_SOURCE", `The patch is for a ${header.kind}, and the source is not one.`);
  checkTargetSize(header.target.size, maxTargetSize);
  return header;
}

export function checkSource(
  { source, target }: Pick<PatchDescription, "source" | "target">,
  found: Fingerprint,
): void {
  if (isSame(found, source)) return;
  if (isSame(found, target))
    throw new DeltaError("ALREADY_APPLIED", "The source is already the patch's target.");
  throw new DeltaError(
    "WRONG_SOURCE",
    `The patch needs a source of ${toWords(source)}, found ${toWords(found)}.`,
  );
}

export function checkTarget(target: Pick<Fingerprint, "sha256">, sha256: string): void {
  if (sha256 !== target.sha256) rejectDamage("its result does not have the hash that it states");
}

/**
 * Passes on what `decoding` makes, each piece after its length as progress. The last piece, which may be empty, waits
 * until the hash holds and the patch has ended, so that a faulty target is never put out whole.
 */
export function* sealed(decoding: Job, reader: PatchReader, target: Fingerprint, hash: Hash): Job {
  let last: Uint8Array = new Uint8Array(0);
  let left = target.size;
  for (const step of decoding) {
    if (isOutput(step)) {
      hash.update(step);
      left -= step.length;
      if (left === 0) {
        last = step.slice();
        continue;
      }
      yield step.length;
    }
    yield step;
  }
  yield* reader.end();
  checkTarget(target, toHex(hash.digest()));
  yield last.length;
  yield last;
}
