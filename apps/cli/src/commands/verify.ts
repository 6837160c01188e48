import type { FileOutput } from "@fossildelta/engine/node";
import { applyChain, type ChainFlags } from "../chains/delta-chain";
import { Failure, TROUBLE, WRONG_DATA } from "../failures/failure";
import {
  canReadAgain,
  chunksOf,
  headOf,
  isFolder,
  isPatch,
  type Operand,
  openOperands,
  sizeOf,
} from "../files/input";
import { confirm, formatCount } from "../terminal/messages";

/** Compares the pieces of a target with a file, and finds the first byte at which they differ. */
class Comparison {
  readonly #chunks: AsyncGenerator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array(0);
  #offset = 0;
  #differs = false;

  constructor(expected: Operand) {
    this.#chunks = chunksOf(expected);
  }

  async add(piece: Uint8Array): Promise<void> {
    for (let done = 0; done < piece.length && !this.#differs; ) {
      const expected = (await this.#fill()).subarray(0, piece.length - done);
      const found = piece.subarray(done, done + expected.length);
      this.#differs = expected.length === 0 || Buffer.compare(expected, found) !== 0;
      this.#offset += this.#differs
        ? Math.max(
            found.findIndex((byte, index) => byte !== expected[index]),
            0,
          )
        : found.length;
      this.#rest = this.#rest.subarray(found.length);
      done += found.length;
    }
  }

  async firstDifference(): Promise<number | undefined> {
    const differs = this.#differs || (await this.#fill()).length > 0;
    await this.#chunks.return(undefined);
    return differs ? this.#offset : undefined;
  }

  async #fill(): Promise<Uint8Array> {
    if (this.#rest.length === 0) this.#rest = (await this.#chunks.next()).value ?? this.#rest;
    return this.#rest;
  }
}

/** Whether the last file is the expected target, and not one more patch. A target may itself be a patch. */
async function isTarget(last: Operand, before: Operand): Promise<boolean> {
  if (!isPatch(last) || !isPatch(before)) return true;
  const { describePatch } = await import("@fossildelta/patch");
  try {
    const { target } = describePatch(headOf(before));
    return sizeOf(last) === target.size && describePatch(headOf(last)).source.sha256 !== target.sha256;
  } catch {
    // The patch is damaged. Applying it will report how.
    return false;
  }
}

export async function verify(sourcePath: string, paths: string[], flags: ChainFlags): Promise<void> {
  if (isFolder(sourcePath)) return (await import("../files/folders")).verifyFolder(sourcePath, paths, flags);
  const [source, ...chain] = await openOperands(sourcePath, ...paths);
  const hasTarget = chain.length > 1 && (await isTarget(chain[chain.length - 1], chain[chain.length - 2]));
  const expected = hasTarget ? chain.pop() : undefined;
  if (chain.length > 1 && !chain.some(isPatch))
    throw new Failure(
      TROUBLE,
      "too many arguments: verify takes one delta. Make one of several with compose.",
    );
  let comparison = undefined as Comparison | undefined;
  const startComparing = (): FileOutput => {
    comparison = expected && new Comparison(expected);
    return (piece) => comparison?.add(piece);
  };
  // Mending a delta takes a second attempt, but a pipe can be compared only once. So the delta is checked and mended
  // first.
  const checksFirst = expected && !canReadAgain(expected) && [source, ...chain].every(canReadAgain);
  const sound = checksFirst ? await applyChain("checking", source, chain, () => () => {}, flags) : chain;
  await applyChain("verifying", source, sound, startComparing, flags);
  const offset = await comparison?.firstDifference();
  if (offset !== undefined) {
    const maker = isPatch(chain[0]) ? "patch" : "delta";
    throw new Failure(
      WRONG_DATA,
      `${expected?.name}: differs from the ${maker}'s target at byte ${formatCount(offset)}.`,
    );
  }
  confirm(`${chain.map(({ name }) => name).join(", ")}: OK`, flags);
}
