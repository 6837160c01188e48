// The content of a window: its pieces, in order.
import { smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, loadWord } from "@fossildelta/runtime/primitives/memory";
import { DATA, SEGMENT_COPY } from "../layout";
import { beginEdits, codeEdit, resetEdits } from "./edits";
import { beginInsert, codeInsert, resetInserts } from "./inserts";
import { resetMatchers } from "./matchers";
import { resetMoves } from "./moves";
import { advance, distance, end, enterPiece, place, resetPieces, segment } from "./piece";
import { resetPointers } from "./pointers";
import { resetProposals } from "./proposals";
import { repeatBytes, resetSegments } from "./segments";
import {
  histories,
  historyBits,
  rich,
  sourceEnd,
  targetEnd,
  targetStart,
  weightBits,
  weights,
} from "./window";

/** Readies the model for a window's segments. */
export function beginWindow(): void {
  clear(DATA - 256, 256);
  clear(targetStart, targetEnd - targetStart + 64);
  coder.resetMixer(weights, weightBits);
  coder.resetCues(targetEnd, rich);
  resetSegments();
}

/** Readies the model for the content, once all segments are known. */
export function beginContent(): void {
  coder.resetBytes(histories, historyBits, rich);
  resetMoves();
  resetPieces();
  resetPointers();
  resetProposals();
  resetEdits();
  resetMatchers();
  resetInserts();
}

/** Passes over bytes that the caller has put in place. */
export function skipStored(length: i32): void {
  advance(length);
}

/**
 * Codes content until it reaches `limit`, or the block has `codedLimit` bytes, and returns the place reached. A field
 * or a quiet stretch may carry it past `limit`.
 */
export function codeContent(limit: i32, codedLimit: i32): i32 {
  // Asking the coder for its length costs a call, so that is done every 16 steps, which add little to a block.
  for (let steps = 0; place < limit && ((steps & 15) !== 0 || coder.bytesCoded() < codedLimit); steps++) {
    const isNew = place >= end;
    if (isNew) enterPiece();
    const copy = loadWord(segment + SEGMENT_COPY);
    if (copy === 0) {
      if (isNew) beginInsert();
      codeInsert();
    } else if ((copy & 1) !== 0) {
      if (isNew) beginEdits();
      codeEdit();
    } else {
      const length = smaller(end, limit) - place;
      // The draft already holds these bytes if they come from the source. Bytes from the target may have been edited
      // since.
      if (place - distance + length > sourceEnd) repeatBytes(place, distance, length);
      advance(length);
    }
  }
  return place;
}
