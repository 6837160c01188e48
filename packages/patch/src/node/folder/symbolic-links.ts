import { lchownSync, symlinkSync } from "node:fs";
import type { Access } from "@fossildelta/runtime/node/access";
import { codeOf, systemError } from "@fossildelta/runtime/node/paths";
import {
  IS_WINDOWS,
  onDisk,
  type RawPath,
  statsBehind,
  succeeds,
  systemPath,
} from "@fossildelta/runtime/node/system-calls";
import { childOf, FOLDER, LINK, parentOf, rejectPath, shown } from "../../listing/entry";
import type { Rehearsal } from "./rehearsal";
import { inside, itemAt, portableTarget } from "./tree";

/** Windows itself follows no more links than this in one path. */
const MOST_LINKS = 63;

/** Whether the link at `path` leads to a folder once the update is done. */
function leadsToFolder(rehearsal: Rehearsal, path: string): boolean {
  const parts = path.split("/");
  let reached = "";
  for (let links = 0; parts.length > 0; ) {
    const part = parts.shift() as string;
    if (part === "" || part === ".") continue;
    if (part === ".." && reached === "") {
      const outside = inside(rehearsal.disk.root, [part, ...parts].join("/"));
      return statsBehind(outside)?.isDirectory() ?? false;
    }
    const next = part === ".." ? parentOf(reached) : childOf(reached, part);
    const item = rehearsal.at(next);
    if (item?.kind === FOLDER) reached = next;
    else if (item?.kind !== LINK || ++links > MOST_LINKS) return false;
    else if (/^([a-z]:)?[\\/]/i.test(item.digest))
      return statsBehind([item.digest, ...parts].join("/"))?.isDirectory() ?? false;
    else parts.unshift(...portableTarget(item.digest).split("/"));
  }
  return true;
}

/** Makes, at `location`, the link that the rehearsal has at `path`. */
export function makeLink(
  rehearsal: Rehearsal,
  path: string,
  location: RawPath,
  owner: Access | undefined,
): void {
  const target = rehearsal.at(path)?.digest as string;
  // Windows has two kinds of link, and one of the wrong kind cannot be followed.
  const type = IS_WINDOWS && leadsToFolder(rehearsal, path) ? "dir" : "file";
  try {
    onDisk(location, (name) => symlinkSync(systemPath(target), name, type));
  } catch (error) {
    if (!IS_WINDOWS || codeOf(error) !== "EPERM") throw error;
    const cause = "Windows makes a symbolic link only in Developer Mode or for an administrator";
    throw systemError("EPERM", cause, shown(inside(rehearsal.disk.root, path)));
  }
  if (IS_WINDOWS && itemAt(location)?.digest !== portableTarget(target))
    rejectPath(path, "is a link that this system cannot hold");
  if (owner) succeeds(() => onDisk(location, (name) => lchownSync(name, owner.uid, owner.gid)));
}
