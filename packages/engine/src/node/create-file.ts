import { isUtf8 } from "node:buffer";
import { checkFlag } from "@fossildelta/runtime/arguments";
import { type Input, MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import { isOutput, type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { runJob, type Write } from "@fossildelta/runtime/jobs/run-job";
import { type FileOptions, type FileOutput, runFileJob } from "@fossildelta/runtime/node/file-job";
import { type FileInput, JobInput } from "@fossildelta/runtime/node/job-input";
import { isContinuationByte } from "@fossildelta/runtime/text/utf8";
import { applyInPieces } from "../apply/apply-in-pieces";
import { encode } from "../create/encode";
import { type CreateOptions, type Level, levelOf } from "../create/levels";

/** Options of `createDeltaFile`. */
export interface CreateFileOptions extends Omit<CreateOptions, "text">, FileOptions {
  /** As for `createDelta`. `"auto"` makes a text delta if both inputs are UTF-8. Default: `false`. */
  text?: boolean | "auto";
}

function* isText(input: Input): Job<boolean> {
  const piece = new Uint8Array(Math.min(input.size, PIECE_BYTES));
  for (let offset = 0; offset < input.size; ) {
    let length = Math.min(piece.length, input.size - offset);
    yield input.read(offset, length, piece, 0);
    if (offset + length < input.size) {
      // The last character may be cut, so it is left for the next piece.
      do length--;
      while (length > piece.length - 4 && isContinuationByte(piece[length]));
    }
    if (!isUtf8(piece.subarray(0, length))) return false;
    offset += length;
  }
  return true;
}

/** Makes a delta, and applies it as it goes. Its last bytes are written only if it has given the target. */
function* encodeVerified(
  source: Input,
  target: Input,
  level: Level,
  text: boolean | "auto",
  write: Write,
): Job {
  const asText = text === "auto" ? (yield* isText(source)) && (yield* isText(target)) : text;
  let tail = new Uint8Array(0);
  function* made(): Job {
    tail = yield* encode(source, target, level, asText);
  }
  function* written(): Job {
    for (const step of made()) {
      if (isOutput(step)) yield Promise.resolve(write(step));
      yield step;
    }
    yield tail;
  }
  const expected = new Uint8Array(Math.min(target.size, PIECE_BYTES));
  const rebuilt = { done: 0, total: 0 };
  for (const step of applyInPieces(
    source,
    written(),
    { verifyChecksum: true, maxTargetSize: MAX_SIZE },
    rebuilt,
  )) {
    yield isOutput(step) ? target.read(rebuilt.done - step.length, step.length, expected, 0) : step;
    if (isOutput(step) && Buffer.compare(step, expected.subarray(0, step.length)) !== 0) {
      const message =
        "The new delta does not give its target. Unless an input was changing, please report this bug.";
      throw Object.assign(new Error(message), { code: "INPUT_CHANGED" });
    }
  }
  yield tail;
}

/**
 * Writes the delta between two files, in bounded memory at levels `fast` and `default`. It is applied and
 * compared with the target before it replaces anything.
 * @throws DeltaError as `createDelta` does; Node's system errors; an error with the code `INPUT_CHANGED`.
 * @example await createDeltaFile("v1.img", "v2.img", "v2.delta");
 */
export async function createDeltaFile(
  source: FileInput,
  target: FileInput,
  delta: FileOutput,
  options: CreateFileOptions = {},
): Promise<void> {
  const inputs = [new JobInput(source, "source"), new JobInput(target, "target")];
  await runFileJob(inputs, delta, options, async () => {
    const level = levelOf(options);
    const text = options.text === "auto" ? "auto" : checkFlag(options.text ?? false, "text");
    const sourceInput = await inputs[0].inAnyOrder(options.signal);
    const targetInput = await inputs[1].inAnyOrder(options.signal);
    const progress = { done: 0, total: sourceInput.size + targetInput.size };
    return (write) =>
      runJob(encodeVerified(sourceInput, targetInput, level, text, write), write, options, progress);
  });
}
