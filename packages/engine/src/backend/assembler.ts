import { checksum } from "@fossildelta/codec";
import { acquireMachine, type Machine, releaseMachine, start } from "./machine";
import { ASSEMBLER_MODULE } from "./modules.generated";

/** Moves and sums bytes within a machine. Both may overwrite the margin after the range. */
export interface Assembler {
  move(to: number, from: number, length: number): void;
  /** The format's checksum of a range, modulo 2^32. */
  sum(start: number, end: number): number;
}

/** Small enough to stay in the first-level cache between being copied in and being summed. */
const PIECE_BYTES = 16384;

function scriptAssembler(bytes: Uint8Array): Assembler {
  return {
    move: (to, from, length) => bytes.copyWithin(to, from, from + length),
    sum: (from, to) => checksum(bytes.subarray(from, to)),
  };
}

export function assemblerOf(machine: Machine): Assembler {
  machine.assembler ??= start(ASSEMBLER_MODULE, machine) ?? scriptAssembler(machine.bytes);
  return machine.assembler as Assembler;
}

/** The checksum, modulo 2^32, of bytes outside any machine. */
export function checksumOf(bytes: Uint8Array): number {
  const machine = acquireMachine(2 * PIECE_BYTES);
  let total = 0;
  for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
    const piece = bytes.subarray(offset, offset + PIECE_BYTES);
    machine.bytes.set(piece);
    total = (total + assemblerOf(machine).sum(0, piece.length)) | 0;
  }
  releaseMachine(machine);
  return total;
}
