import type { Bytes, OwnedBytes } from "@fossildelta/runtime/arguments";
import { applyStream } from "@fossildelta/runtime/jobs/apply-stream";
import { MAX_SIZE, toBoundedInput } from "@fossildelta/runtime/jobs/input";
import { targetLimit } from "@fossildelta/runtime/target-limit";
import { PatchReader } from "../format/patch-reader";
import { hashInput } from "../hashing/hash-input";
import { startHash } from "../hashing/start-hash";
import type { ApplyPatchOptions } from "./apply-patch";
import { checkSource, readHeaderFor, sealed } from "./checks";
import { decodeWindows } from "./decode-windows";

/**
 * Streams the target of a patch while the patch arrives, in bounded memory. A wrong source ends the stream before
 * its first byte. Other faults end it before its last, so do not trust its bytes before its end.
 * @throws DeltaError `TOO_LARGE` at once for a source of 4 GiB or more. The stream fails as `applyPatch` does.
 * @example const blob = await new Response(applyPatchStream(oldFile, response.body)).blob();
 */
export function applyPatchStream(
  source: Blob | Bytes,
  patch: Blob | Bytes | ReadableStream<Uint8Array>,
  options: ApplyPatchOptions = {},
): ReadableStream<OwnedBytes> {
  const input = toBoundedInput(source, "source");
  const limit = targetLimit(options, MAX_SIZE);
  return applyStream(patch, "patch", options, function* (chunks, progress) {
    const reader = new PatchReader(chunks);
    const header = yield* readHeaderFor("file", reader, limit);
    checkSource(header, yield* hashInput(input, startHash()));
    progress.total = header.target.size;
    yield* sealed(decodeWindows(reader, input, progress.total), reader, header.target, startHash());
  });
}
