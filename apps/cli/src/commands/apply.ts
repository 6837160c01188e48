import { putBack } from "@fossildelta/runtime/node/replace-busy-file";
import { applyChain, type ChainFlags } from "../chains/delta-chain";
import { Failure, TROUBLE } from "../failures/failure";
import {
  canReadAgain,
  checkLastIsInput,
  isFolder,
  isRegularFile,
  type Operand,
  openOperands,
} from "../files/input";
import { goesToFile, type OutputFlags, type Write, withDestination, writeOutput } from "../files/output";

interface ApplyFlags extends OutputFlags, ChainFlags {
  inPlace?: boolean;
}

/** A target of up to this size is held in memory while it is checked, so that it need not be built a second time. */
const HELD_BYTES = 2 ** 24;

/** What is written to a pipe or a device cannot be taken back, so the whole target is checked before any is written. */
async function applyAfterCheck(
  source: Operand,
  deltas: Operand[],
  write: Write,
  flags: ApplyFlags,
): Promise<void> {
  let held: Uint8Array[] = [];
  let size = 0;
  const startHolding = (): ((piece: Uint8Array) => void) => {
    [held, size] = [[], 0];
    return (piece) => {
      size += piece.length;
      if (size <= HELD_BYTES) held.push(piece);
    };
  };
  const sound = await applyChain("checking", source, deltas, startHolding, flags);
  if (size > HELD_BYTES) await applyChain("applying", source, sound, () => write, flags);
  else for (const piece of held) await write(piece);
}

export async function apply(sourcePath: string, deltaPaths: string[], flags: ApplyFlags): Promise<void> {
  if (isFolder(sourcePath))
    return (await import("../files/folders")).applyToFolder(sourcePath, deltaPaths, flags);
  if (flags.inPlace) putBack(sourcePath);
  if (flags.inPlace && !(isRegularFile(sourcePath) && goesToFile({ output: sourcePath })))
    throw new Failure(TROUBLE, "--in-place needs OLD to be a file.");
  checkLastIsInput(deltaPaths, flags);
  const [source, ...deltas] = await openOperands(sourcePath, ...deltaPaths);
  const outputFlags = flags.inPlace ? { output: sourcePath, force: true } : flags;
  if (!goesToFile(outputFlags) && [source, ...deltas].every(canReadAgain)) {
    return writeOutput(outputFlags, (write) => applyAfterCheck(source, deltas, write, flags));
  }
  await withDestination(outputFlags, async ({ output, ...options }) => {
    await applyChain("applying", source, deltas, () => output, { ...flags, ...options });
  });
}
