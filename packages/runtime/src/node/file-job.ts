import { checkFlag, checkOptions } from "../arguments";
import { unlessAborted } from "../jobs/abort";
import { checkJobOptions, type JobOptions, type Write } from "../jobs/run-job";
import type { JobInput } from "./job-input";
import { checkPath, type Path } from "./paths";
import { putBack } from "./replace-busy-file";
import { type ReplaceOptions, replaceFile } from "./replace-file";

/** A file, or in its place a function that takes each chunk. The chunks are that function's to keep. */
export type FileOutput = Path | ((bytes: Uint8Array) => Promise<void> | void);

/** Options of the functions for files. */
export interface FileOptions extends JobOptions, ReplaceOptions {}

export function checkFileOptions(options: FileOptions): void {
  checkOptions(options);
  checkJobOptions(options);
  checkFlag(options.overwrite ?? true, "overwrite");
}

/**
 * Lets `prepare` check its options and open the inputs, and runs the work that it returns. A file is replaced
 * only if all goes well. The inputs are closed however it ends.
 */
export async function runFileJob(
  inputs: readonly JobInput[],
  output: FileOutput,
  options: FileOptions,
  prepare: () => Promise<(write: Write) => Promise<void>>,
): Promise<void> {
  const close = (): void => {
    for (const input of inputs) input.close();
  };
  try {
    checkFileOptions(options);
    const name = typeof output === "function" ? undefined : checkPath(output, "the output");
    options.signal?.throwIfAborted();
    // The output may also be the source.
    if (name !== undefined && options.overwrite !== false) putBack(name);
    const work = await prepare();
    const produce = async (write: Write): Promise<void> => {
      try {
        await work(write);
      } finally {
        // If an input has changed, that error replaces any other, since it is the likely cause.
        for (const input of inputs) input.checkUnchanged();
      }
      // Windows cannot rename over a file that is open.
      close();
    };
    if (typeof output !== "function") await replaceFile(output, produce, options);
    else await produce((bytes) => unlessAborted(output(new Uint8Array(bytes)), options.signal));
  } finally {
    close();
  }
}
