// The passes of suffix sorting by induction; `smallest/suffix-array.ts` explains the terms and calls them in turn.
// Lists hold positions in the text, a word each, and are named by their address.
import { runForward } from "@fossildelta/runtime/primitives/compare";
import { load32, loadWord, store32, storeWord } from "@fossildelta/runtime/primitives/memory";

let text: i32 = 0;
/** A letter takes 2^`letterShift` bytes: one in the source, and four in a text of names. */
let letterShift: i32 = 0;
let letterMask: i32 = 0;
let order: i32 = 0;
/** For each letter, the address in `order` that its bucket is filled from next. */
let cursors: i32 = 0;
/** The valleys that the sweep down has met are listed downwards from here. */
let gathered: i32 = 0;

function letterAt(position: i32): i32 {
  return load32(text + (position << letterShift)) & letterMask;
}

/** The address of a letter's cursor. */
function cursorOf(letter: i32): i32 {
  return cursors + (letter << 2);
}

function pushOnTail(letter: i32, position: i32): void {
  const slot = loadWord(cursorOf(letter)) - 4;
  storeWord(cursorOf(letter), slot);
  storeWord(slot, position);
}

export function selectText(
  start: i32,
  shift: i32,
  orderStart: i32,
  cursorsStart: i32,
  gatheredEnd: i32,
): void {
  text = start;
  letterShift = shift;
  letterMask = shift === 0 ? 255 : -1;
  order = orderStart;
  cursors = cursorsStart;
  gathered = gatheredEnd;
}

/** Adds 4 to each letter's cursor for each time it occurs. Lists the valleys up to `end`, and returns their start. */
export function findValleys(length: i32, end: i32): i32 {
  let first = end;
  let rising: i32 = 0;
  let next: i32 = -1;
  for (let position = length - 1; position >= 0; position--) {
    const letter = letterAt(position);
    storeWord(cursorOf(letter), loadWord(cursorOf(letter)) + 4);
    // Masks, not branches: valleys come at random.
    const rises = (letter - next + rising) >> 31;
    storeWord(first - 4, position + 1);
    first += (rising & ~rises) << 2;
    rising = rises;
    next = letter;
  }
  return first;
}

/** Puts the listed valleys at the ends of their buckets, in order. */
export function placeValleys(first: i32, end: i32): void {
  for (let entry = end - 4; entry >= first; entry -= 4)
    pushOnTail(letterAt(loadWord(entry)), loadWord(entry));
}

/** Puts the falling suffix before each one in the slots at the head of its bucket. An empty slot holds 0. */
export function sweepUp(first: i32, end: i32): void {
  for (let slot = first; slot < end; slot += 4) {
    const before = loadWord(slot) - 1;
    if (before < 0) continue;
    const letter = letterAt(before);
    if (letter < letterAt(before + 1)) continue;
    const head = loadWord(cursorOf(letter));
    storeWord(cursorOf(letter), head + 4);
    storeWord(head, before);
  }
}

/** Puts the rising suffix before each one in the slots at the tail of its bucket, and lists the valleys among them. */
export function sweepDown(first: i32, end: i32): void {
  for (let slot = end - 4; slot >= first; slot -= 4) {
    const before = loadWord(slot) - 1;
    if (before < 0) continue;
    const letter = letterAt(before);
    const next = letterAt(before + 1);
    // A suffix rises if it lies in the part of its bucket that this sweep has filled.
    const rising = ~((slot - loadWord(cursorOf(next))) >> 31);
    if (letter + rising < next) pushOnTail(letter, before);
    else if (rising !== 0) {
      gathered -= 4;
      storeWord(gathered, before + 1);
    }
  }
}

/** Valleys lie at least two apart, so half a position gives each a word of its own in `order`. */
function noteOf(valley: i32): i32 {
  return order + ((valley >> 1) << 2);
}

/**
 * Names each valley by the rank of its stretch, and returns the number of names. `sorted` lists them by stretch. Unless
 * all names differ, it is replaced by the text of names.
 */
export function nameValleys(valleys: i32, sorted: i32, listBytes: i32): i32 {
  // The last stretch must not equal any other. This zero gives it a length below 1, which no other has.
  storeWord(valleys + listBytes, 0);
  for (let entry = valleys; entry < valleys + listBytes; entry += 4)
    storeWord(noteOf(loadWord(entry)), (loadWord(entry + 4) - loadWord(entry) + 1) << letterShift);
  let names: i32 = 0;
  let previous: i32 = 0;
  let previousBytes: i32 = 1;
  for (let entry = sorted; entry < sorted + listBytes; entry += 4) {
    const valley = loadWord(entry);
    const start = text + (valley << letterShift);
    const stretchBytes = loadWord(noteOf(valley));
    if (stretchBytes !== previousBytes || runForward(start, previous, stretchBytes) < stretchBytes) names++;
    storeWord(noteOf(valley), names - 1);
    previous = start;
    previousBytes = stretchBytes;
  }
  if (names << 2 < listBytes) {
    for (let at = 0; at < listBytes; at += 4) store32(sorted + at, loadWord(noteOf(loadWord(valleys + at))));
  }
  return names;
}
