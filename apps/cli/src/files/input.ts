import {
  closeSync,
  createReadStream,
  existsSync,
  fstatSync,
  openSync,
  readFileSync,
  readSync,
  statSync,
} from "node:fs";
import { descriptorAt } from "@fossildelta/runtime/node/destination";
import { Failure, TROUBLE } from "../failures/failure";
import { hasSoundStream } from "./standard-output";

/** A file named on the command line. */
export interface Operand {
  /** What messages call it. */
  name: string;
  /** The path of a regular file, the bytes of a short pipe, or a long pipe, which can be read only once. */
  content: string | Uint8Array | AsyncIterable<Uint8Array>;
  /** The first bytes of a long pipe. */
  head?: Buffer;
}

/** Enough to tell formats apart, and for the header of a patch. */
const HEAD_BYTES = 1024;

/** A pipe of up to this size is held, so that it can be read again to explain a failure. */
const HELD_BYTES = 2 ** 23;

async function* chunksOfFile(path: string, name: string): AsyncGenerator<Uint8Array> {
  try {
    // A socket cannot be opened again by a name such as /dev/stdin.
    const fd = path === "-" ? 0 : statSync(path).isSocket() ? descriptorAt(path) : undefined;
    yield* fd === 0 && hasSoundStream(0)
      ? process.stdin
      : createReadStream(path, { fd, highWaterMark: 2 ** 20 });
  } catch (error) {
    throw Object.assign(error as Error, { path: name });
  }
}

export function isFolder(path: string | undefined): boolean {
  return (
    path !== undefined && path !== "-" && (statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false)
  );
}

/** A folder, for the commands that take one. */
export function folderOperand(path: string): Operand {
  return { name: path, content: path };
}

export function isRegularFile(path: string): boolean {
  return path !== "-" && statSync(path).isFile();
}

async function openOperand(path: string): Promise<Operand> {
  const name = path === "-" ? "standard input" : path;
  if (isRegularFile(path)) return { name, content: path };
  if ((path === "-" ? fstatSync(0) : statSync(path)).isDirectory())
    throw new Failure(TROUBLE, `${name}: is a directory, not a file. Name a file in that folder instead.`);
  const chunks = chunksOfFile(path, name);
  const head: Uint8Array[] = [];
  for (let size = 0; size <= HELD_BYTES; size += head[head.length - 1].length) {
    const { done, value } = await chunks.next();
    if (done) return { name, content: Buffer.concat(head) };
    head.push(value);
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    yield* head.splice(0);
    yield* chunks;
  }
  return { name, content: all(), head: Buffer.concat(head, HEAD_BYTES) };
}

export async function openOperands(...paths: string[]): Promise<Operand[]> {
  if (paths.filter((path) => path === "-").length > 1)
    throw new Failure(TROUBLE, "Only one file can be - (standard input).");
  const operands = [];
  for (const path of paths) operands.push(await openOperand(path));
  return operands;
}

/** Catches an output that was given as one more input. */
export function checkLastIsInput(paths: string[], flags: { output?: string; inPlace?: boolean }): void {
  const last = paths[paths.length - 1];
  if (paths.length > 1 && flags.output === undefined && !flags.inPlace && last !== "-" && !existsSync(last))
    throw new Failure(TROUBLE, `${last}: no such file or directory. To write to it, use -o ${last}.`);
}

/** The first bytes of an operand, which can still be read in full. */
export function headOf({ content, head }: Operand): Buffer {
  if (typeof content !== "string")
    return head ?? Buffer.from((content as Uint8Array).subarray(0, HEAD_BYTES));
  const bytes = Buffer.alloc(HEAD_BYTES);
  const descriptor = openSync(content, "r");
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

export function isPatch(operand: Operand): boolean {
  return /^f6(44(50|$)|$)/.test(headOf(operand).toString("hex"));
}

/** A delta starts with a size and a line end. */
export function isDelta(operand: Operand): boolean {
  return /^[\w~]{1,6}\r?\n/.test(headOf(operand).toString("latin1"));
}

export function canReadAgain({ content }: Operand): boolean {
  return typeof content === "string" || content instanceof Uint8Array;
}

/** A pipe that is still open counts as endless. */
export function sizeOf({ content }: Operand): number {
  return typeof content === "string"
    ? statSync(content).size
    : content instanceof Uint8Array
      ? content.length
      : Infinity;
}

export async function* chunksOf({ name, content }: Operand): AsyncGenerator<Uint8Array> {
  if (content instanceof Uint8Array) yield content;
  else yield* typeof content === "string" ? chunksOfFile(content, name) : content;
}

/** The most that a command which works in memory reads of one file. */
const WHOLE_LIMIT = 2 ** 31 - 1;

export async function readWhole(operand: Operand): Promise<Uint8Array> {
  const { name, content } = operand;
  const check = (size: number): void => {
    if (size > WHOLE_LIMIT)
      throw new Failure(TROUBLE, `${name}: this command works in memory, and its limit is 2 GiB a file.`);
  };
  if (typeof content === "string") {
    check(statSync(content).size);
    return readFileSync(content);
  }
  const chunks = [];
  let size = 0;
  for await (const chunk of chunksOf(operand)) {
    size += chunk.length;
    check(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
