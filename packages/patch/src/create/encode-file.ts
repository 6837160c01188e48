import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { PatchDescription } from "../format/header";
import { PatchWriter } from "../format/patch-writer";
import { writeHeader } from "../format/write-header";
import { type EncodeSettings, encodeWindows } from "./encode-windows";
import { examine } from "./regions";

/** Puts out the patch between two files whose `hashes` are known. Its progress is the target's size in all. */
export function* encodeFile(
  source: Input,
  target: Input,
  hashes: Pick<PatchDescription, "source" | "target">,
  settings: EncodeSettings,
): Job {
  const writer = new PatchWriter();
  yield* writeHeader(writer, { kind: "file", ...hashes });
  yield* encodeWindows(writer, yield* examine(source), yield* examine(target), settings);
  yield* writer.flush();
}
