// A window's segments come before its content, so that pointers can be predicted from where everything went.
// Each copy is made at once, without its edits. That draft gives the cues something to read.

import { absolute, bitLength, flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load32, loadWord, moveBytes, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { ANCHOR_COUNT, DATA, RECENT_COPIES, SEGMENT_BYTES, SEGMENT_COPY, SEGMENT_END } from "../layout";
import { chooseAnchor, segments, targetEnd, targetStart } from "./window";

/** Each recent copy has its distance, and the place at which its reading ended. */
const RECENT_COUNT: i32 = ANCHOR_COUNT >> 1;
/**
 * A copy's start is coded as a step from one of 32 anchors, which are the diagonal and the end of each recent copy.
 * This value means that no anchor is used.
 */
const FAR: i32 = ANCHOR_COUNT;

/** A copy that starts this near to an anchor takes the place of that anchor's copy. */
const SAME_DIAGONAL: i32 = 64;

let count: i32 = 0;
let reached: i32 = 0;
/** Three bits for each of the last segments. */
let kinds: i32 = 0;
let lastLength: i32 = 0;
let lastCopyLength: i32 = 0;
let lastStep: i32 = 0;
let anchors: i32 = 0;
/** A hash of the bytes before the end of the last copy. */
let surroundings: i32 = 0;

export function resetSegments(): void {
  count = 0;
  reached = targetStart;
  kinds = 0;
  lastLength = 0;
  lastCopyLength = 0;
  lastStep = 0;
  anchors = 0;
  surroundings = 0;
  for (let at = RECENT_COPIES; at < RECENT_COPIES + 8 * RECENT_COUNT; at += 8) {
    storeWord(at, targetStart - DATA);
    storeWord(at + 4, DATA);
  }
}

/** Copies as if byte by byte, so a distance shorter than the length repeats. */
export function repeatBytes(to: i32, distance: i32, length: i32): void {
  for (let done: i32 = 0, step = distance; done < length; step += step) {
    moveBytes(to + done, to - distance, smaller(step, length - done));
    done += step;
  }
}

function placeOf(anchor: i32): i32 {
  const value = loadWord(RECENT_COPIES + 4 * anchor);
  return (anchor & 1) === 0 ? reached - value : value;
}

function codeFarStart(from: i32): i32 {
  const offset = from - DATA;
  let page: i32 = 1;
  const bits = bitLength((reached - DATA) >> 8);
  coder.setContexts(0, 0, 0);
  for (let shift = bits + 7; shift >= 8; shift--)
    page =
      2 * page + coder.codeFlag((offset >> shift) & 1, 10, page - (1 << (bits + 7 - shift)) + (shift << 20));
  page -= 1 << bits;
  coder.aimCues(DATA + (page << 8), 1, 0x10000);
  const start = coder.codeLowBits(offset, 12, page, 8, page << 8);
  coder.learnCues(start & 255);
  return DATA + start;
}

/** Codes where a copy reads from, and makes it the most recent copy. */
function codeStart(given: i32): i32 {
  const chosen = chooseAnchor?.(given, reached, placeOf) ?? 0;
  coder.setContexts(kinds & 63, hash(anchors & 0xfff, kinds & 7), hash(surroundings, kinds & 7));
  let anchor = FAR;
  let from = given;
  let step: i32 = 1 << 20;
  if (coder.codeFlag(flag(chosen === FAR), 2, 0) !== 0) {
    from = codeFarStart(given);
  } else {
    anchor = smaller(2 * coder.codeNumber(chosen >> 1, 4), FAR - 2);
    coder.setContexts(
      hash(smaller(anchor, 4), kinds & 7),
      hash(anchor, bitLength(lastLength) + 32 * (kinds & 7)),
      hash(surroundings, anchor + 64 * (kinds & 7)),
    );
    anchor += coder.codeFlag(chosen & 1, 5, 0);
    const place = placeOf(anchor);
    step = given - place;
    coder.setContexts(
      hash(smaller(anchor, 4), kinds & 7),
      hash(anchor, (kinds & 7) === 0 ? lastLength : lastStep),
      hash(surroundings, anchor + 64 * (kinds & 7)),
    );
    if (coder.codeFlag(flag(step !== 0), 6, 0) === 0) step = 0;
    else {
      const sign = 1 - 2 * coder.codeFlag(flag(step < 0), 6, 1);
      coder.aimCues(place + sign, sign, 0x10000);
      step = sign * (1 + coder.codeNumber(absolute(step) - 1, 7 + sign + 20));
    }
    from = place + step;
  }
  lastStep = step;
  anchors = (anchors << 6) | anchor;
  const dropped = absolute(step) < SAME_DIAGONAL ? anchor >> 1 : RECENT_COUNT - 1;
  moveBytes(RECENT_COPIES + 8, RECENT_COPIES, 8 * dropped);
  storeWord(RECENT_COPIES, reached - from);
  return from;
}

/** Codes one segment, and returns whether it lies within the window. */
function codeSegment(segment: i32): boolean {
  const given = loadWord(segment + SEGMENT_COPY);
  let length = loadWord(segment + SEGMENT_END) - reached;
  let copy: i32 = 0;
  let kind: i32 = 0;
  coder.setContexts(kinds & 511, hash(kinds & 7, bitLength(lastLength)), hash(surroundings, kinds & 7));
  if (coder.codeFlag(flag(given !== 0), 0, 0) === 0) {
    coder.setContexts(kinds & 63, hash(lastLength, kinds & 7), surroundings);
    length = 1 + coder.codeNumber(length - 1, 14);
    if (length > targetEnd - reached) return false;
    clear(reached, length);
  } else {
    const from = codeStart(reached - (given >> 1));
    if (from < DATA || from >= reached) return false;
    const reach = lastStep === 0 ? 0 : absolute(lastStep) < 256 ? 1 : 2;
    coder.setContexts((kinds & 511) + 512 * reach, anchors & 0xfff, load32(from));
    const isEdited = coder.codeFlag(given & 1, 1, 0);
    kind = 1 + isEdited + 2 * reach;
    coder.setContexts(
      hash(kinds & 63, kind + 8 * smaller(anchors & 63, 4)),
      hash(lastCopyLength, lastStep),
      hash(load32(from), load32(from + 4)),
    );
    coder.aimCues(from + 1, 1, 0);
    length = 1 + coder.codeNumber(length - 1, 15 + 2 * isEdited);
    if (length > targetEnd - reached) return false;
    copy = 2 * (reached - from) + isEdited;
    repeatBytes(reached, reached - from, length);
    storeWord(RECENT_COPIES + 4, from + length);
    surroundings = hash(load32(from + length - 4), load32(from + length) & 0xffff);
    lastCopyLength = length;
  }
  kinds = (kinds << 3) | kind;
  lastLength = length;
  reached += length;
  storeWord(segment + SEGMENT_END, reached);
  storeWord(segment + SEGMENT_COPY, copy);
  return true;
}

/**
 * Codes segments until there are `total`, or the block has `codedLimit` bytes. Returns how many there are, or -1 if
 * one does not fit the window.
 */
export function codeSegments(total: i32, codedLimit: i32): i32 {
  for (; count < total && coder.bytesCoded() < codedLimit; count++)
    if (!codeSegment(segments + count * SEGMENT_BYTES)) return -1;
  return count;
}

export function segmentsEnd(): i32 {
  return reached;
}
