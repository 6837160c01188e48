import { typeName } from "@fossildelta/runtime/arguments";
import { checkPath, type Path } from "@fossildelta/runtime/node/paths";
import { statsBehind, toRaw } from "@fossildelta/runtime/node/system-calls";

/** The path of an input that names a folder, or a link to one. */
export function folderNamedBy(input: unknown): string | undefined {
  if (typeof input !== "string" && typeName(input) !== "URL") return undefined;
  try {
    const path = checkPath(input as Path, "source");
    return statsBehind(toRaw(path))?.isDirectory() ? path : undefined;
  } catch {
    // Opening the input reports what is wrong with it, and by then the job can close its other inputs.
    return undefined;
  }
}
