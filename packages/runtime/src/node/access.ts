import { fchmodSync, fchownSync, fstatSync, type Stats } from "node:fs";
import { succeeds } from "./system-calls";

/** Who owns a file or a folder, and who may use it. */
export type Access = Pick<Stats, "uid" | "gid" | "mode">;

/** The bits of a mode that are not the type of the file. */
export const PERMISSIONS = 0o7777;
const SET_USER = 0o4000;
const SET_GROUP = 0o2000;

export function hasAccess(found: Access, { uid, gid, mode }: Access): boolean {
  return found.uid === uid && found.gid === gid && ((found.mode ^ mode) & PERMISSIONS) === 0;
}

/** Gives an open file or folder an owner, a group and a mode, as far as that is allowed. Returns its stats from before. */
export function giveAccess(descriptor: number, access: Access | undefined): Stats {
  const before = fstatSync(descriptor);
  if (!access || hasAccess(before, access)) return before;
  const { uid, gid, mode } = access;
  // Only root may give a file away, but any member of the group may keep the group.
  [uid, -1].some((owner) => succeeds(() => fchownSync(descriptor, owner, gid)));
  const now = fstatSync(descriptor);
  // These bits would otherwise run the file with the rights of whoever updated it.
  const dropped = (now.uid === uid ? 0 : SET_USER) | (now.gid === gid ? 0 : SET_GROUP);
  fchmodSync(descriptor, mode & PERMISSIONS & ~dropped);
  return before;
}
