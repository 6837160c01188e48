// The files of a check-in, as its manifest lists them.
import { posix } from "node:path";
import { toRaw } from "@fossildelta/runtime/node/system-calls";
import { toText } from "./artifact/cards";
import type { FileCard } from "./artifact/manifest";
import { RepositoryError } from "./error";

/** One file of a check-in. */
export interface CheckinFile {
  /** Bytes of it that are not UTF-8 show as U+FFFD. */
  path: string;
  hash: string;
  /** For a symbolic link, the content is its target path. */
  mode: "file" | "executable" | "symlink";
  /** Its path before this check-in renamed it. */
  oldPath?: string;
}

export function modeOf({ permissions }: FileCard): CheckinFile["mode"] {
  return permissions.includes("x") ? "executable" : permissions.includes("l") ? "symlink" : "file";
}

export function fileOf(card: FileCard): CheckinFile {
  const { path, hash, oldPath } = card;
  return {
    path: toText(path),
    hash,
    mode: modeOf(card),
    ...(oldPath === undefined ? {} : { oldPath: toText(oldPath) }),
  };
}

/**
 * Finds a file by its path. The path may be spelt loosely, as in `./a//b`, and may have U+FFFD in place of bytes that
 * are not UTF-8.
 */
export function findFile(checkin: string, files: FileCard[], path: string): FileCard {
  const wanted = posix.normalize(path);
  const bytes = toRaw(wanted);
  const exact = files.find((file) => file.path === bytes);
  const matches = exact ? [exact] : files.filter((file) => toText(file.path) === wanted);
  if (matches.length === 1) return matches[0];
  const shown = JSON.stringify(path);
  if (matches.length === 0)
    throw new RepositoryError("NO_SUCH_FILE", `Check-in ${checkin} has no file ${shown}.`, {
      artifact: checkin,
    });
  const candidates = matches.map(({ hash }) => hash);
  const message = `${shown} stands for several names that are not UTF-8. Read one by its hash: ${candidates.join(", ")}.`;
  throw new RepositoryError("AMBIGUOUS_NAME", message, { candidates });
}
