import { createReadStream, fstatSync, readFileSync, statSync } from "node:fs";
import { Failure, TROUBLE } from "./failure";

/** A file named on the command line. */
export interface Operand {
  /** What messages call it. */
  name: string;
  /** The path of a regular file, the bytes of a short pipe, or a long pipe, which can be read only once. */
  content: string | Uint8Array | AsyncIterable<Uint8Array>;
}

/** A pipe of up to this size is held, so that it can be read again to explain a failure. */
const HELD_BYTES = 2 ** 23;

async function* chunksOfFile(path: string, name: string): AsyncGenerator<Uint8Array> {
  try {
    yield* path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
  } catch (error) {
    throw Object.assign(error as Error, { path: name });
  }
}

export function isRegularFile(path: string): boolean {
  return path !== "-" && statSync(path).isFile();
}

async function openOperand(path: string): Promise<Operand> {
  const name = path === "-" ? "standard input" : path;
  if (isRegularFile(path)) return { name, content: path };
  // Node would read a folder on standard input as an empty file.
  if (path === "-" && fstatSync(0).isDirectory()) throw new Failure(TROUBLE, `${name}: is a directory`);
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
  return { name, content: all() };
}

export async function openOperands(...paths: string[]): Promise<Operand[]> {
  if (paths.filter((path) => path === "-").length > 1)
    throw new Failure(TROUBLE, "Only one file can be - (standard input).");
  const operands = [];
  for (const path of paths) operands.push(await openOperand(path));
  return operands;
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
