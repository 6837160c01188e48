import type { Gap, Run, Versions } from "./run";
import { cutsCharacter } from "./trim";

/** A shorter copy from elsewhere is just new text. */
const MOVE_BYTES = 32;

/** The part of `copy` from `offset` on that could be a move, grown to all that is equal and free. */
function growMove(
  versions: Versions,
  vacated: Uint8Array,
  copy: Run,
  offset: number,
  floor: number,
  ceiling: number,
): Run {
  const shift = copy.source - copy.target;
  const fits = (at: number): boolean =>
    vacated[at + shift] === 1 && versions.source[at + shift] === versions.target[at];
  let [start, end] = [offset, offset];
  while (start > floor && start > copy.target - MOVE_BYTES && fits(start - 1)) start--;
  while (end < ceiling && fits(end)) end++;
  while (start < end && cutsCharacter(versions, start + shift, start)) start++;
  while (start < end && cutsCharacter(versions, end + shift, end)) end--;
  return { source: start + shift, target: start, length: end - start };
}

/**
 * The long copies, in target order, that bring into a gap what another gap lost. A copy of something that also
 * stayed, or has already moved, is no move.
 */
export function findMoves(versions: Versions, copies: readonly Run[], gaps: readonly Gap[]): Run[] {
  const vacated = new Uint8Array(versions.source.length);
  for (const { sourceStart, sourceEnd } of gaps) vacated.fill(1, sourceStart, sourceEnd);
  const moves = [];
  let first = 0;
  for (const { targetStart, targetEnd } of gaps) {
    while (first < copies.length && copies[first].target + copies[first].length <= targetStart) first++;
    let floor = targetStart;
    for (let index = first; index < copies.length && copies[index].target < targetEnd; index++) {
      const copy = copies[index];
      const end = copy.length < MOVE_BYTES ? 0 : Math.min(copy.target + copy.length, targetEnd);
      for (let offset = Math.max(copy.target, floor); offset < end; offset++) {
        if (!vacated[offset + copy.source - copy.target]) continue;
        const move = growMove(versions, vacated, copy, offset, floor, targetEnd);
        offset = Math.max(offset, move.target + move.length - 1);
        if (move.length < MOVE_BYTES) continue;
        moves.push(move);
        vacated.fill(0, move.source, move.source + move.length);
        floor = move.target + move.length;
      }
    }
  }
  return moves;
}
