// A text as a sequence of lines, words or symbols, in the form that `align` compares.
import { cutsSymbol, cutsWord, isSpace, lineEnd, WORD_BYTES } from "./boundaries";

export interface Units {
  /** Where each unit starts, and then where the last one ends. */
  starts: number[];
  /** A hash of each unit. Units with equal keys are very likely equal. */
  keys: number[];
  /** How much a reader gains if the unit is shown as unchanged. */
  weights: number[];
}

/** One more step of a hash. It has 30 bits, so that engines keep it as a small integer. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x2c1b3c6d);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

function unitsAt(bytes: Uint8Array, starts: number[], ignoresSpace = false): Units {
  const units: Units = { starts, keys: [], weights: [] };
  for (let index = 1; index < starts.length; index++) {
    let key = 0x1505;
    let ink = 0;
    for (let offset = starts[index - 1]; offset < starts[index]; offset++) {
      if (!isSpace(bytes[offset])) ink++;
      else if (ignoresSpace) continue;
      key = mix(key, bytes[offset]);
    }
    units.keys.push(key);
    units.weights.push(ink + 1);
  }
  return units;
}

export function linesOf(bytes: Uint8Array, start: number, end: number, ignoresSpace = false): Units {
  const starts = [start];
  for (let offset = start; offset < end; starts.push(offset)) offset = lineEnd(bytes, offset, end);
  return unitsAt(bytes, starts, ignoresSpace);
}

function addSymbolEnds(bytes: Uint8Array, starts: number[], end: number): void {
  for (let offset = starts[starts.length - 1] + 1; offset <= end; offset++)
    if (offset === end || !cutsSymbol(bytes, offset)) starts.push(offset);
}

export function symbolsOf(bytes: Uint8Array, start: number, end: number): Units {
  const starts = [start];
  addSymbolEnds(bytes, starts, end);
  return unitsAt(bytes, starts);
}

export function wordsOf(bytes: Uint8Array, start: number, end: number): Units {
  const starts = [start];
  for (let offset = start + 1; offset <= end; offset++) {
    if (offset < end && cutsWord(bytes, offset)) continue;
    if (offset - starts[starts.length - 1] > WORD_BYTES) addSymbolEnds(bytes, starts, offset);
    else starts.push(offset);
  }
  return unitsAt(bytes, starts);
}
