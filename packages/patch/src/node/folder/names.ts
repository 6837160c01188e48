// Names that a system refuses, or cannot tell apart.
import { codeOf } from "@fossildelta/runtime/node/paths";
import { fromRaw, IS_WINDOWS } from "@fossildelta/runtime/node/system-calls";
import { fitsWindows, looksLikeShortName } from "@fossildelta/runtime/node/windows-names";
import { rejectPath } from "../../listing/entry";

export function checkNameFits(path: string): void {
  if (IS_WINDOWS && (!fitsWindows(path) || looksLikeShortName(path)))
    rejectPath(path, "is not allowed on this system");
}

export function rejectCollision(path: string): never {
  rejectPath(path, "collides with another one on this file system");
}

/** Turns the system's refusal of a name into the patch's error. */
export function explainName(path: string, error: unknown): unknown {
  if (codeOf(error) === "EEXIST") rejectCollision(path);
  if (["ENAMETOOLONG", "EILSEQ", "EINVAL"].includes(codeOf(error) ?? ""))
    rejectPath(path, "is not allowed on this file system");
  return error;
}

/** How a file system that ignores case and Unicode forms sees a path. */
export function folded(path: string): string {
  if (!/[\x80-\xff]/.test(path)) return path.toLowerCase();
  return fromRaw(path).toString().normalize("NFD").toUpperCase().toLowerCase().normalize("NFD");
}

/** The paths that such a file system would take for another of these paths. */
export function twinsAmong(paths: Iterable<string>): Set<string> {
  const first = new Map<string, string>();
  const twins = new Set<string>();
  for (const path of paths) {
    const key = folded(path);
    const other = first.get(key);
    if (other === undefined) first.set(key, path);
    else if (other !== path) twins.add(other).add(path);
  }
  return twins;
}
