import { dirname } from "node:path";
import { codeOf, temporaryName } from "@fossildelta/runtime/node/paths";
import { move, type RawPath, statsAt } from "@fossildelta/runtime/node/system-calls";
import { inside } from "./tree";

/** Whether nothing can be renamed between a folder and its parent. */
export function isMountPoint(folder: RawPath): boolean {
  if (statsAt(folder)?.dev !== statsAt(dirname(folder))?.dev) return true;
  if (process.platform !== "linux") return false;
  // A bind mount has the device of its parent. Linux refuses a rename out of it before it looks for the file, so this
  // moves nothing.
  const name = temporaryName();
  try {
    move(inside(folder, name), inside(dirname(folder), name));
    return false;
  } catch (error) {
    return codeOf(error) === "EXDEV";
  }
}
