import { checkFlag } from "../arguments";
import { checkJobOptions, type JobOptions, type Write } from "../jobs/run-job";
import { OpenInputs } from "./file-input";
import { checkPath, type Path } from "./paths";
import { type ReplaceOptions, replaceFile } from "./replace-file";

/** A file, or in its place a function that takes each chunk. A chunk holds only until that function is done. */
export type FileOutput = Path | Write;

/** Options of the functions for files. */
export interface FileOptions extends JobOptions, ReplaceOptions {}

/** Opens inputs through `prepare`, and runs the work that it returns. A file is replaced only if all goes well. */
export async function runFileJob(
  output: FileOutput,
  options: FileOptions,
  prepare: (inputs: OpenInputs) => Promise<(write: Write) => Promise<void>>,
): Promise<void> {
  checkJobOptions(options);
  checkFlag(options.overwrite ?? true, "overwrite");
  if (typeof output !== "function") checkPath(output, "the output");
  options.signal?.throwIfAborted();
  const inputs = new OpenInputs(options.signal);
  try {
    const work = await prepare(inputs);
    const produce = async (write: Write): Promise<void> => {
      try {
        await work(write);
      } finally {
        // A changed input also explains whatever else has gone wrong.
        inputs.checkUnchanged();
      }
      // Windows cannot rename over a file that is open.
      inputs.close();
    };
    await (typeof output === "function" ? produce(output) : replaceFile(output, produce, options));
  } finally {
    inputs.close();
  }
}
