// The files that a commit is to have, from a map of changes or from a folder. Contents are read one at a time.
import {
  lstatSync,
  type PathLike,
  readdirSync,
  readFileSync,
  readlinkSync,
  type Stats,
  statSync,
} from "node:fs";
import { dirname } from "node:path/posix";
import { type Bytes, rejectType, toBytes, typeName } from "@fossildelta/runtime/arguments";
import { systemPath, toRaw } from "@fossildelta/runtime/node/system-calls";
import { checkPath, checkUnicode } from "../arguments";
import { toText } from "../artifact/cards";
import { type FileCard, RESERVED } from "../artifact/manifest";
import { RepositoryError } from "../error";
import { type CheckinFile, modeOf } from "../tree";

type Mode = CheckinFile["mode"];

/** The new content of a file, alone or with its mode. For a symbolic link, the content is its target path. */
export type FileContent = Bytes | string | { content: Bytes | string; mode?: Mode };

/** A file of the new tree. Its path has one character for each byte. Without `read`, it stays as in the parent. */
export interface NewFile {
  path: string;
  mode: Mode;
  read?: () => Uint8Array;
}

/** SQLite holds no value of over 10^9 bytes, and zlib may add a little. */
const FILE_LIMIT = 999_000_000;

function checkSize(size: number, path: string): void {
  if (size > FILE_LIMIT)
    throw new RepositoryError(
      "BAD_SIZE",
      `The file ${JSON.stringify(toText(path))} is over the limit of ${FILE_LIMIT} bytes.`,
    );
}

function inOrder(files: NewFile[]): NewFile[] {
  return files.sort((left, right) => (left.path < right.path ? -1 : 1));
}

function newFile(path: string, given: FileContent, before: NewFile | undefined): NewFile {
  const name = `files[${JSON.stringify(toText(path))}]`;
  const described = typeName(given) === "Object" ? given : { content: given };
  const { content, mode = before?.mode === "executable" ? before.mode : "file" } = described as Extract<
    FileContent,
    { content: unknown }
  >;
  if (!["file", "executable", "symlink"].includes(mode))
    throw new RangeError(`The mode of ${name} must be file, executable or symlink, got ${mode}`);
  const bytes =
    typeof content === "string" ? Buffer.from(checkUnicode(content, name)) : toBytes(content, name);
  checkSize(bytes.length, path);
  if (mode === "symlink" && (bytes.length === 0 || bytes.includes(0)))
    throw new RepositoryError("UNSAFE_PATH", `The target of the link ${name} is empty or holds a NUL.`);
  // The repository caches what it stores, so it needs a copy that the caller cannot change.
  return { path: checkPath(path), mode, read: () => new Uint8Array(bytes) };
}

/** The parent's files with some changed, added or deleted. */
export function changedTree(parent: FileCard[], changes: object): NewFile[] {
  if (!["Object", "Map"].includes(typeName(changes))) rejectType("files", "an object or a Map", changes);
  const tree = new Map<string, NewFile>(
    parent.map((file) => [file.path, { path: file.path, mode: modeOf(file) }]),
  );
  for (const [name, given] of typeName(changes) === "Map"
    ? (changes as Map<string, null>)
    : Object.entries(changes)) {
    const path = toRaw(checkUnicode(name, "path"));
    if (given !== null) tree.set(path, newFile(path, given, tree.get(path)));
    else if (!tree.delete(path))
      throw new RepositoryError("NO_SUCH_FILE", `The parent has no file ${JSON.stringify(name)} to delete.`);
  }
  for (const { path, read } of tree.values()) {
    for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
      if (tree.has(folder) && (read || tree.get(folder)?.read))
        throw new RepositoryError(
          "UNSAFE_PATH",
          `${JSON.stringify(toText(folder))} cannot be both a file and a folder.`,
        );
    }
  }
  return inOrder([...tree.values()]);
}

/** All files below a folder, except the databases of checkouts and the repository's own files. */
export function folderTree(folder: string, repository: Buffer): NewFile[] {
  // Reading one of these would also drop the locks that SQLite holds on it.
  const own = ["", "-journal", "-wal", "-shm"].map((suffix) =>
    Buffer.concat([repository, Buffer.from(suffix)]),
  );
  const identityOf = (path: PathLike): string => {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return `${stats?.dev} ${stats?.ino}`;
  };
  const excluded = new Set(own.map(identityOf));
  const files: NewFile[] = [];
  const add = (path: string, place: PathLike, stats: Stats): void => {
    if (stats.isSymbolicLink())
      files.push({ path: checkPath(path), mode: "symlink", read: () => readlinkSync(place, "buffer") });
    else if (!stats.isFile())
      throw new RepositoryError(
        "UNSAFE_PATH",
        `${JSON.stringify(toText(path))} is not a file, a folder or a link.`,
      );
    else if (!excluded.has(identityOf(place))) {
      checkSize(stats.size, path);
      files.push({
        path: checkPath(path),
        mode: stats.mode & 0o100 ? "executable" : "file",
        read: () => readFileSync(place),
      });
    }
  };
  const waiting = [""];
  for (let prefix = waiting.pop(); prefix !== undefined; prefix = waiting.pop()) {
    for (const name of readdirSync(prefix ? systemPath(`${toRaw(folder)}/${prefix}`) : folder, "latin1")) {
      if (RESERVED.test(name)) continue;
      const place = systemPath(`${toRaw(folder)}/${prefix}${name}`);
      const stats = lstatSync(place);
      if (stats.isDirectory()) waiting.push(`${prefix}${name}/`);
      else add(prefix + name, place, stats);
    }
  }
  return inOrder(files);
}
