import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { Failure, TROUBLE } from "../failures/failure";

const COMMAND_LINE = "/proc/self/cmdline";

/** Node turns bytes that are not UTF-8 into U+FFFD, which would name another file. So such an argument is refused. */
export function checkEncoding(words: string[]): void {
  const suspect = words.find((word) => word.includes("\ufffd"));
  // On these two systems a name is always Unicode.
  if (suspect === undefined || process.platform === "win32" || process.platform === "darwin") return;
  if (existsSync(COMMAND_LINE) && isUtf8(readFileSync(COMMAND_LINE))) return;
  throw new Failure(
    TROUBLE,
    `${suspect}: this argument is not UTF-8. Rename the file, or let the shell open it with < or >.`,
  );
}
