import type { FileOutput } from "@fossildelta/engine/node";
import { applyChain, type ChainFlags } from "../chain";
import { Failure, WRONG_DATA } from "../failure";
import { canReadAgain, chunksOf, type Operand, openOperands } from "../input";
import { confirm, formatCount } from "../terminal";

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

export async function verify(
  sourcePath: string,
  deltaPath: string,
  expectedPath: string | undefined,
  flags: ChainFlags,
): Promise<void> {
  const [source, delta, expected] = await openOperands(
    sourcePath,
    deltaPath,
    ...(expectedPath === undefined ? [] : [expectedPath]),
  );
  let comparison = undefined as Comparison | undefined;
  const startComparing = (): FileOutput => {
    comparison = expected && new Comparison(expected);
    return (piece) => comparison?.add(piece);
  };
  // Mending the delta takes a second attempt, which a pipe could not be compared with.
  const checksFirst = expected && !canReadAgain(expected) && canReadAgain(source) && canReadAgain(delta);
  const deltas = checksFirst ? await applyChain("checking", source, [delta], () => () => {}, flags) : [delta];
  await applyChain("verifying", source, deltas, startComparing, flags);
  const offset = await comparison?.firstDifference();
  if (offset !== undefined)
    throw new Failure(
      WRONG_DATA,
      `${expected.name}: differs from the delta's target at byte ${formatCount(offset)}.`,
    );
  confirm(`${delta.name}: OK`, flags);
}
