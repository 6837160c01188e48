// Draws the source as a bar above, the target as a bar below, and the copies as ribbons between them. The drawing's
// size does not grow with the delta's.
import { heaviestChain } from "../changes/heaviest-chain";
import type { Run } from "../changes/run";
import type { Segment } from "../segments";
import { count, plural } from "./wording";

const WIDTH = 1000;
const [BAR, HEIGHT] = [22, 190];
/** Only this many ribbons are drawn, and the longest are chosen. */
const MAX_RIBBONS = 600;
/** The least width of a ribbon, in the drawing's units. Ribbons that are closer together than this are joined. */
const HAIR = 0.8;

type Range = [start: number, end: number];
interface Ribbon extends Run {
  inOrder: boolean;
  copies: number;
}

const round = (value: number): number => Math.round(10 * value) / 10;

/** Marks ranges on a bar. A column that they only partly fill is paler, but always visible. */
function marks(ranges: Range[], scale: number, y: number, kind: string): string {
  const shares = new Float64Array(WIDTH + 1);
  for (const [start, end] of ranges) {
    for (let column = Math.floor(start * scale); column < end * scale; column++) {
      shares[column] += Math.min(end * scale, column + 1) - Math.max(start * scale, column);
    }
  }
  const opacities = shares.map((share) => (share > 1e-12 ? round(0.3 + 0.7 * share) : 0));
  let markup = "";
  for (let start = 0, end = 1; start < WIDTH; start = end++) {
    while (end < WIDTH && opacities[end] === opacities[start]) end++;
    if (opacities[start] > 0)
      markup += `<rect class="${kind}" x="${start}" y="${y}" width="${end - start}" height="${BAR}" opacity="${opacities[start]}"/>`;
  }
  return markup;
}

function unusedRanges(copies: Run[], sourceSize: number): Range[] {
  const ranges: Range[] = [];
  let reached = 0;
  for (const { source, length } of copies.slice().sort((left, right) => left.source - right.source)) {
    if (source > reached) ranges.push([reached, source]);
    reached = Math.max(reached, source + length);
  }
  return [...ranges, [reached, sourceSize]];
}

function ribbonsOf(copies: Run[], scale: number): Ribbon[] {
  const inOrderEnds = new Set(heaviestChain(copies).map(({ target, length }) => target + length));
  const ribbons: Ribbon[] = [];
  /** The last ribbon out of order, and the last in order. */
  const open: Ribbon[] = [];
  for (const copy of copies) {
    const inOrder = inOrderEnds.has(copy.target + copy.length);
    const last = open[+inOrder];
    const drift =
      last &&
      Math.max(
        copy.target - last.target - last.length,
        Math.abs(copy.source - last.source - (copy.target - last.target)),
      );
    if (last && drift * scale < HAIR) {
      last.length = copy.target + copy.length - last.target;
      last.copies++;
    } else {
      open[+inOrder] = { ...copy, inOrder, copies: 1 };
      ribbons.push(open[+inOrder]);
    }
  }
  return ribbons.sort((left, right) => right.length - left.length).slice(0, MAX_RIBBONS);
}

function drawRibbon({ source, target, length, inOrder, copies }: Ribbon, scale: number): string {
  const width = Math.max(length * scale, HAIR);
  const [from, to, toEnd, fromEnd] = [
    source * scale,
    target * scale,
    target * scale + width,
    source * scale + width,
  ].map(round);
  const [top, middle, bottom] = [BAR, HEIGHT / 2, HEIGHT - BAR];
  const outline = `M${from} ${top}C${from} ${middle} ${to} ${middle} ${to} ${bottom}H${toEnd}C${toEnd} ${middle} ${fromEnd} ${middle} ${fromEnd} ${top}Z`;
  const title = `${plural(length, "byte")} from ${count(source)} to ${count(target)}${copies > 1 ? `, in ${count(copies)} copies` : ""}`;
  const faint = length * scale < HAIR / 4 ? " faint" : "";
  return `<path class="${inOrder ? "kept" : "moved"}${faint}" d="${outline}"><title>${title}</title></path>`;
}

export function drawMap(segments: Iterable<Segment>, sourceSize: number, targetSize: number): string {
  const scale = WIDTH / Math.max(sourceSize, targetSize, 1);
  const copies: Run[] = [];
  const inserted: Range[] = [];
  for (const segment of segments) {
    const { targetOffset: target, length } = segment;
    if (segment.type === "insert") inserted.push([target, target + length]);
    else if (length > 0) copies.push({ source: segment.sourceOffset, target, length });
  }
  const bar = (y: number, size: number): string =>
    `<rect class="bar" y="${y}" width="${round(size * scale)}" height="${BAR}"/>`;
  return [
    `<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="Copies from the source, above, to the target, below">`,
    ribbonsOf(copies, scale)
      .map((ribbon) => drawRibbon(ribbon, scale))
      .join(""),
    bar(0, sourceSize) + marks(unusedRanges(copies, sourceSize), scale, 0, "removed"),
    bar(HEIGHT - BAR, targetSize) + marks(inserted, scale, HEIGHT - BAR, "added"),
    "</svg>",
  ].join("\n");
}
