// The content of a window: its pieces, in order.
// docs/patch-model.md, "Content".
import { smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear } from "@fossildelta/runtime/primitives/memory";
import { resetBoundaries } from "../coder/boundaries";
import { resetBytes } from "../coder/bytes";
import { resetMixer } from "../coder/mixer";
import { bytesCoded } from "../coder/range-coder";
import { DATA, ZEROS_AFTER, ZEROS_BEFORE } from "../layout";
import { resetChangeScores } from "./change-scores";
import { resetDestinations } from "./destinations";
import { resetFields } from "./edited-fields";
import { beginEdits, codeEdit, resetEdits } from "./edits";
import { beginInsert, codeInsert, resetInserts } from "./inserts";
import { resetMatchModels } from "./match-models";
import { drawMoveMap } from "./move-map";
import * as piece from "./piece";
import { resetPredictors } from "./predictors";
import { resetRegions } from "./regions";
import { resetSegments } from "./segments";
import { resetShifts } from "./shifts";
import * as window from "./window";

/** The address of the next table whose size varies. They lie end to end. */
let nextTable: i32 = 0;

function tableOf(bits: i32): i32 {
  nextTable += 4 << bits;
  return nextTable - (4 << bits);
}

/** Readies the model for a window's segments. Its tables lie from `tables` on. */
export function beginWindow(tables: i32, regionCount: i32, weightBits: i32): void {
  nextTable = tables;
  clear(DATA - ZEROS_BEFORE, ZEROS_BEFORE);
  // The target reads as zeros until it is made. Only the boundary model looks far ahead, so without it the segments
  // clear what they need as they go.
  clear(window.targetStart, window.rich !== 0 ? window.targetEnd - window.targetStart : ZEROS_AFTER);
  clear(window.targetEnd, ZEROS_AFTER);
  resetRegions(regionCount);
  resetMixer(tableOf(weightBits), weightBits);
  resetBoundaries(window.targetEnd, window.rich);
  resetSegments();
}

/** Readies the model for the content, once all segments are known. The arguments are the window's other settings. */
export function beginContent(
  historyBits: i32,
  matchBits: i32,
  shiftBits: i32,
  mapBits: i32,
  cellBits: i32,
  matchStride: i32,
  primingBits: i32,
): void {
  resetBytes(tableOf(historyBits), historyBits, window.rich);
  resetMatchModels(tableOf(matchBits), matchBits, matchStride);
  resetShifts(tableOf(shiftBits), shiftBits);
  drawMoveMap(tableOf(mapBits), mapBits, cellBits);
  piece.resetPieces();
  resetDestinations();
  resetFields();
  resetPredictors();
  resetChangeScores();
  resetEdits();
  resetInserts(primingBits);
}

/** Passes over bytes that the caller has put in place. */
export function skipStored(length: i32): void {
  piece.advance(length);
}

/**
 * Codes content until it reaches `limit`, or the block has `codedLimit` bytes, and returns the place reached. A field
 * or a run may carry it past `limit`.
 */
export function codeContent(limit: i32, codedLimit: i32): i32 {
  while (piece.place < limit && bytesCoded() < codedLimit) {
    const isNew = piece.place >= piece.end;
    if (isNew) piece.enterPiece();
    const copy = piece.copy();
    const stop = smaller(piece.end, limit);
    if (copy === 0) {
      if (isNew) beginInsert();
      do codeInsert();
      while (piece.place < stop && bytesCoded() < codedLimit);
    } else if ((copy & 1) !== 0) {
      if (isNew) beginEdits();
      do codeEdit();
      while (piece.place < stop && bytesCoded() < codedLimit);
    } else piece.keep(stop - piece.place);
  }
  return piece.place;
}
