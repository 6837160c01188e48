import { fileURLToPath } from "node:url";
import { rejectType, typeName } from "../arguments";

/** The name of a file. */
export type Path = string | URL;

export function checkPath(path: Path, name: string): string {
  // Not `instanceof`, which fails for the URL of another realm or of jsdom.
  if (typeName(path) === "URL") return fileURLToPath((path as URL).href);
  if (typeof path !== "string") rejectType(name, "a string or a file URL", path);
  if (path === "") throw systemError("ENOENT", "no such file or directory", path);
  return path;
}

/** A name for a file that is to be renamed or removed soon. */
export function temporaryName(): string {
  return `.fossildelta-${Math.random().toString(36).slice(2)}.tmp`;
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** An error in the shape of Node's own. */
export function systemError(code: string, cause: string, path: string): NodeJS.ErrnoException {
  return Object.assign(new Error(`${code}: ${cause}, '${path}'`), { code, path });
}

/** Rewrites a system error so that it names the user's `path`, and not a temporary file or no file at all. */
export function renamed(error: unknown, path: string): unknown {
  const { code, message, errno, syscall } = error as NodeJS.ErrnoException;
  const cause = (syscall || code === "EEXIST") && /^\w+: ([^,]+)/.exec(message)?.[1];
  return code && cause ? Object.assign(systemError(code, cause, path), { errno, syscall }) : error;
}

export async function naming<Result>(path: string, act: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await act();
  } catch (error) {
    throw renamed(error, path);
  }
}
