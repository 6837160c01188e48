// What this system can do. A test that needs one of these skips by its name, and never by the name of a system.
import { spawnSync } from "node:child_process";
import {
  chmodSync,
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  rmSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const IS_WINDOWS = process.platform === "win32";

/** Tries something beside an empty file in the temporary folder, since the file system decides as much as the system. */
function probe(attempt) {
  const folder = mkdtempSync(join(tmpdir(), "fossildelta-probe-"));
  try {
    const file = join(folder, "file");
    writeFileSync(file, "");
    return attempt({ folder, file });
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Whether a file with this name, which has one character for each byte, is listed under the same bytes. */
const holdsName = (name) =>
  probe(({ folder }) => {
    writeFileSync(Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, "latin1")]), "");
    return readdirSync(folder, "latin1").includes(name);
  });

/** Symbolic links can be made. Windows asks for a privilege, and Wine reports success without making one. */
export const hasLinks = probe(({ folder }) => {
  symlinkSync("file", join(folder, "link"));
  return lstatSync(join(folder, "link")).isSymbolicLink();
});

/** A link to a folder can be made with the type "junction", for which Windows asks no privilege. */
export const hasFolderLinks = probe(({ folder }) => {
  mkdirSync(join(folder, "target"));
  symlinkSync("target", join(folder, "link"), "junction");
  return lstatSync(join(folder, "link")).isSymbolicLink();
});

/** A `..` after a link leads to the parent of the link's target. Windows cancels it against the link's name. */
export const climbsFromLinks = probe(({ folder }) => {
  mkdirSync(join(folder, "outer/inner"), { recursive: true });
  symlinkSync("outer/inner", join(folder, "link"));
  return existsSync(`${folder}/link/../inner`);
});

/** A file keeps its permission bits, the executable ones among them. */
export const hasModes = probe(({ file }) => {
  chmodSync(file, 0o751);
  return (lstatSync(file).mode & 0o777) === 0o751;
});

/** The name of an open file is gone as soon as it is deleted. Windows may list it until the file is closed. */
export const unlistsOpenFiles = probe(({ folder, file }) => {
  const descriptor = openSync(file, "r");
  try {
    unlinkSync(file);
    return readdirSync(folder).length === 0;
  } finally {
    closeSync(descriptor);
  }
});

/** A name may hold bytes that are not UTF-8. */
export const hasRawNames = holdsName("raw-\xff");

/** A name may hold control characters, and the punctuation that Windows reserves. */
export const hasFreeNames = holdsName('<"\\:|?*\x1b\n>');

/** Names that differ only in case belong to different files. */
export const tellsCaseApart = probe(({ folder }) => !existsSync(join(folder, "FILE")));

/** `mkfifo` puts a pipe into a folder. */
export const hasNamedPipes = probe(({ folder }) => {
  spawnSync("mkfifo", ["pipe"], { cwd: folder });
  return lstatSync(join(folder, "pipe")).isFIFO();
});

/** Bash and the usual Unix tools are there. A Bash on Windows does not count: Node cannot use its devices or limits. */
export const hasShell = !IS_WINDOWS && spawnSync("bash", ["-c", "true"]).status === 0;

/** A process can catch a signal that another one sends. On Windows, `kill` ends it at once. */
export const hasSignals = !IS_WINDOWS;

/** Devices and open descriptors have paths, such as `/dev/null` and `/dev/fd/1`. */
export const hasDevices = !IS_WINDOWS && existsSync("/dev/fd");

/** `/dev/full` answers every write as a full disk does. */
export const hasFullDevice = hasDevices && existsSync("/dev/full");

/** Programs written in C understand a name such as `America/New_York` in `TZ`. */
export const hasZoneNames = !IS_WINDOWS;

/** `/proc` describes the running processes. */
export const hasProc = !IS_WINDOWS && existsSync("/proc/self/stat");

/** This process may give files away and become another user, and no mode binds it. */
export const isRoot = process.getuid?.() === 0;
