import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { lastAtOrBelow } from "@fossildelta/runtime/sorted";
import { type Range, type Region, totalLength } from "../format/window";
import { BINARY, DATA, MAX_REGIONS, TEXT, WASM } from "../kernel/layout";
import { HEAD_BYTES, sectionsOf } from "./sections";
import { contentOf } from "./sniff";

/** The content of a target is judged in stretches of this size. */
const STRETCH_BYTES = 32768;
/**
 * In a folder, a file under this size is not examined as a program. It shares one run of addresses with the small
 * files beside it.
 */
const SMALLEST_PROGRAM = 65536;

/** The source or the target: one file, or the files of a folder end to end. */
export interface Side {
  input: Input;
  /** Where each section starts, in ascending order. */
  starts: number[];
  sections: { address: number; file: number; isWasm: boolean }[];
}

export function* examine(input: Input, fileSizes: readonly number[] = [input.size]): Job<Side> {
  const side: Side = { input, starts: [0], sections: [{ address: 0, file: -1, isWasm: false }] };
  let start = 0;
  let wasLarge = false;
  for (const [file, size] of fileSizes.entries()) {
    const isLarge = size >= SMALLEST_PROGRAM || fileSizes.length === 1;
    if (isLarge || wasLarge) {
      const head = new Uint8Array(isLarge ? Math.min(size, HEAD_BYTES) : 0);
      if (isLarge) yield input.read(start, head.length, head, 0);
      const isWasm = String.fromCharCode(...head.subarray(0, 4)) === "\0asm";
      for (const { offset, address } of sectionsOf(head, size)) {
        side.starts.push(start + offset);
        side.sections.push({ address, file, isWasm });
      }
    }
    wasLarge = isLarge;
    start += size;
  }
  return side;
}

type Part = Region & Side["sections"][number];

/** Cuts ranges of one side at its sections, and after every `longest` bytes. */
function* partsOf({ starts, sections }: Side, ranges: readonly Range[], longest: number): Generator<Part> {
  for (const range of ranges) {
    for (let start = range.start, end = start + range.length; start < end; ) {
      const index = lastAtOrBelow(starts, starts.length, start);
      const length = Math.min(end - start, (starts[index + 1] ?? end) - start, longest);
      const address = (sections[index].address + start - starts[index]) % 2 ** 32;
      yield { ...sections[index], length, address, content: BINARY, bias: 0 };
      start += length;
    }
  }
}

/**
 * Sets the biases so that each file of the source has its own part of the map of moves. Returns how many addresses
 * the map must cover.
 */
function spreadOut(parts: Part[]): number {
  let extent = 0;
  for (let first = 0, end = 0; first < parts.length; first = end) {
    while (end < parts.length && parts[end].file === parts[first].file) end++;
    const own = parts.slice(first, end);
    const lowest = Math.min(...own.map(({ address }) => address));
    for (const part of own) part.bias = (extent - lowest) >>> 0;
    extent += Math.max(...own.map(({ address, length }) => address + length)) - lowest;
  }
  return extent;
}

function merged(parts: Region[]): Region[] {
  const regions: Region[] = [];
  for (const { length, content, address, bias } of parts) {
    const last = regions[regions.length - 1];
    if (last?.content === content && last.bias === bias && (last.address + last.length) >>> 0 === address)
      last.length += length;
    else regions.push({ length, content, address, bias });
  }
  return regions;
}

/** The regions of a window whose bytes are in memory, and how many addresses its source covers. */
export function regionsOf(
  view: DataView,
  source: Side,
  ranges: Range[],
  target: Side,
  reach: Range,
): { regions: Region[]; extent: number } {
  const old = [...partsOf(source, ranges, Infinity)];
  const extent = spreadOut(old);
  const fresh = [...partsOf(target, [reach], STRETCH_BYTES)];
  let place = DATA + totalLength(ranges);
  for (const [index, part] of fresh.entries()) {
    const content = contentOf(view, place, place + part.length, part.address & 3);
    part.content = part.isWasm && content !== TEXT ? WASM : content;
    part.bias = old[old.length - 1]?.bias ?? 0;
    // A lone stretch between two of the same code is most likely that code too.
    if (index > 1 && content > WASM && fresh[index - 2].content === content)
      fresh[index - 1].content = content;
    place += part.length;
  }
  const whole = (content: number): Region[] => [{ length: place - DATA, content, address: 0, bias: 0 }];
  if (fresh.every(({ content }) => content === TEXT)) return { regions: whole(TEXT), extent: 0 };
  const regions = merged([...old, ...fresh]);
  return { regions: regions.length <= MAX_REGIONS ? regions : whole(BINARY), extent };
}
