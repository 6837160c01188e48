// A target is made window by window. A window holds all that its segments can copy from, so it bounds the memory.

import type { Job } from "@fossildelta/runtime/jobs/job";
import { MAX_REGIONS, MAX_SEGMENTS, X86_64 } from "../kernel/layout";
import { encodeNumbers } from "./patch-writer";
import { check, type PayloadReader } from "./payload-reader";

/**
 * The most bytes that a window holds: its parts of the source, the earlier target that it keeps, and its own target
 * together.
 */
export const MAX_WINDOW = 67108864;
/**
 * Every window but the last makes at least this much of the target. That bounds the work of setting windows up by the
 * target's size.
 */
export const MIN_WINDOW = 1048576;
export const MAX_TABLE_BYTES = 58720256;
/** Each setting, and its lowest value. They are written as the hex digits of one number, the first one lowest. */
const SETTINGS = [
  ["weightBits", 8],
  ["historyBits", 8],
  ["matchBits", 8],
  ["shiftBits", 8],
  ["mapBits", 8],
  ["cellBits", 0],
  ["matchStride", 0],
  ["primingBits", 0],
] as const;
const MAX_RANGES = 65536;

export const STORED = 0;
export const LIGHT = 1;
export const RICH = 2;

export interface Range {
  start: number;
  length: number;
}

/** A part of a window's bytes. */
export interface Region {
  length: number;
  content: number;
  /** The address that its first byte has when the program runs, modulo 2^32. */
  address: number;
  bias: number;
}

/** The sizes of the model's tables, and how it fills them. docs/patch-format.md says what each means. */
type TableSettings = Record<(typeof SETTINGS)[number][0], number>;

export interface ModelSettings extends TableSettings {
  model: number;
}

export function tableBytes({
  weightBits,
  historyBits,
  matchBits,
  shiftBits,
  mapBits,
}: TableSettings): number {
  return (4 << weightBits) + (4 << historyBits) + (4 << matchBits) + (4 << shiftBits) + (4 << mapBits);
}

function settingsOf(digits: number): TableSettings {
  const entries = SETTINGS.map(([name, lowest], index) => [name, lowest + ((digits >> (4 * index)) & 15)]);
  return Object.fromEntries(entries);
}

export interface Window extends ModelSettings {
  /** How many bytes of the target the window makes. */
  length: number;
  /** How many bytes of the target, from just before its own, the window keeps to copy from. */
  kept: number;
  /** The parts of the source that the window can copy from, in ascending order. */
  ranges: Range[];
  regions: Region[];
  segmentCount: number;
}

export function totalLength(parts: readonly { length: number }[]): number {
  return parts.reduce((sum, { length }) => sum + length, 0);
}

export function storedWindow(length: number): Window {
  return { model: STORED, ...settingsOf(0), length, kept: 0, ranges: [], regions: [], segmentCount: 0 };
}

/** `left` is the size of the target from this window on. */
export function encodeWindow(window: Window, sourceSize: number, left: number): Uint8Array {
  const { model, ranges, regions } = window;
  const numbers = [left - window.length, model];
  if (model === STORED) return encodeNumbers(...numbers);
  numbers.push(SETTINGS.reduceRight((digits, [name, lowest]) => 16 * digits + window[name] - lowest, 0));
  numbers.push(window.kept, window.segmentCount);
  const isWhole = totalLength(ranges) === sourceSize;
  numbers.push(isWhole ? 0 : ranges.length + 1);
  let reached = 0;
  for (const { start, length } of isWhole ? [] : ranges) {
    numbers.push(start - reached, length);
    reached = start + length;
  }
  let before = { address: 0, bias: 0, length: 0 };
  for (const region of regions) {
    const { content, length, address, bias } = region;
    const isApart = address !== (before.address + before.length) >>> 0;
    numbers.push(
      content | (isApart ? 16 : 0) | (bias !== before.bias ? 32 : 0),
      region === regions[regions.length - 1] ? 0 : length,
    );
    if (isApart) numbers.push(address);
    if (bias !== before.bias) numbers.push(bias);
    before = region;
  }
  return encodeNumbers(...numbers);
}

function* readRanges(reader: PayloadReader, sourceSize: number): Job<Range[]> {
  const count = yield* reader.number(MAX_RANGES + 1);
  const ranges = count === 0 ? [{ start: 0, length: sourceSize }] : [];
  for (let reached = 0; ranges.length < count - 1; ) {
    const start = reached + (yield* reader.number(sourceSize - reached));
    reached = start + (yield* reader.number(sourceSize - start));
    ranges.push({ start, length: reached - start });
  }
  return ranges;
}

function* readRegions(reader: PayloadReader, size: number): Job<Region[]> {
  const regions: Region[] = [];
  for (let left = size, address = 0, bias = 0; left > 0; ) {
    const head = yield* reader.number(63);
    const length = (yield* reader.number(left)) || left;
    if (head & 16) address = yield* reader.number(0xffffffff);
    if (head & 32) bias = yield* reader.number(0xffffffff);
    check(
      regions.push({ length, content: head & 15, address, bias }) <= MAX_REGIONS && (head & 15) <= X86_64,
    );
    address += length;
    left -= length;
  }
  return regions;
}

/**
 * `left` is the size of the target from this window on. `held` is how much of the target the previous window has left
 * in memory.
 */
function* readWindow(reader: PayloadReader, sourceSize: number, left: number, held: number): Job<Window> {
  const length = left - (yield* reader.number(left - Math.min(left, MIN_WINDOW)));
  const window = storedWindow(length);
  window.model = yield* reader.number(RICH);
  if (window.model !== STORED) {
    Object.assign(window, settingsOf(yield* reader.number(0xffffffff)));
    check(tableBytes(window) <= MAX_TABLE_BYTES);
    window.kept = yield* reader.number(held);
    window.segmentCount = yield* reader.number(Math.min(length, MAX_SEGMENTS));
    window.ranges = yield* readRanges(reader, sourceSize);
  }
  const size = totalLength(window.ranges) + window.kept + length;
  check(size <= MAX_WINDOW);
  if (window.model !== STORED) window.regions = yield* readRegions(reader, size);
  return window;
}

/** Reads the head of each window that makes a target. `visit` gets it with its offset there, and reads its blocks. */
export function* forEachWindow(
  reader: PayloadReader,
  sourceSize: number,
  targetSize: number,
  visit: (window: Window, offset: number) => Job,
): Job {
  for (let offset = 0, held = 0; offset < targetSize; ) {
    const window = yield* readWindow(reader, sourceSize, targetSize - offset, held);
    yield* visit(window, offset);
    offset += window.length;
    held = window.kept + window.length;
  }
}
