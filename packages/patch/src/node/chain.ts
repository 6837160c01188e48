// Several patches, each for the target of the one before it.
import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { isSame, toWords } from "../apply/checks";
import type { PatchDescription } from "../format/header";
import { PatchReader } from "../format/patch-reader";

/** A patch whose header has been read. */
export interface Link extends PatchDescription {
  reader: PatchReader;
  /** Runs a job on this patch. If there are several, its errors say which one it is. */
  named<Result>(job: Job<Result>): Job<Result>;
}

/** Reads every header, and checks that the patches follow each other. */
export function* readChain(
  patches: readonly Job[],
  readHeader: (reader: PatchReader) => Job<PatchDescription>,
): Job<Link[]> {
  const links: Link[] = [];
  for (const [index, chunks] of patches.entries()) {
    const place = `Step ${index + 1}`;
    function* named<Result>(job: Job<Result>): Job<Result> {
      try {
        return yield* job;
      } catch (error) {
        if (patches.length === 1 || !(error instanceof DeltaError)) throw error;
        throw new DeltaError(error.code, `${place}: ${error.message}`, error.offset);
      }
    }
    const reader = new PatchReader(chunks);
    const header = yield* named(readHeader(reader));
    const before = links.at(-1)?.target ?? header.source;
    if (!isSame(before, header.source)) {
      const message = `${place}: The patch needs a source of ${toWords(header.source)}, and the one before it makes ${toWords(before)}.`;
      throw new DeltaError("WRONG_SOURCE", message);
    }
    links.push({ ...header, reader, named });
  }
  return links;
}
