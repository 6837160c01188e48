import { isForMessages, type Results } from "../results";
import { geometricMean, headlineSets, nameOf, sizeRatio, speed as speedOf } from "./figures";

const [WIDTH, HEIGHT] = [760, 420];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 730, 50, 360];
const COLOURS = { wasm: "#0b6bcb", js: "#7a9cc0", peer: "#c2570c" };

function label(x: number, y: number, text: string, attributes = 'text-anchor="middle"'): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${text}</text>`;
}

/** An SVG of delta size against create speed. */
export function plot(results: Results): string {
  const sets = headlineSets(results);
  const points = (sets[0]?.entries ?? [])
    .filter(({ method }) => method !== "copy" && !isForMessages(method))
    .map((who) => ({
      who,
      speed: Math.log10(geometricMean(sets, speedOf(who, "create"))),
      size: geometricMean(sets, sizeRatio(who)),
    }))
    .filter(({ speed, size }) => Number.isFinite(speed + size));
  const slowest = Math.floor(Math.min(1, ...points.map(({ speed }) => speed)));
  const fastest = Math.max(2, ...points.map(({ speed }) => speed)) + 0.3;
  const smallest = Math.floor(10 * Math.min(1, ...points.map(({ size }) => size)) - 0.5) / 10;
  const largest = Math.max(1, ...points.map(({ size }) => size)) + 0.06;
  const x = (speed: number): number => LEFT + ((speed - slowest) / (fastest - slowest)) * (RIGHT - LEFT);
  const y = (size: number): number => BOTTOM - ((size - smallest) / (largest - smallest)) * (BOTTOM - TOP);

  const parts = [];
  for (let power = slowest; power <= fastest; power++) {
    parts.push(
      `<path d="M${x(power).toFixed(1)} ${TOP}V${BOTTOM}" stroke="#ddd"/>`,
      label(x(power), BOTTOM + 18, String(10 ** power)),
    );
  }
  for (let size = smallest; size <= largest; size += Math.ceil(largest - smallest) / 10) {
    parts.push(
      `<path d="M${LEFT} ${y(size).toFixed(1)}H${RIGHT}" stroke="#ddd"/>`,
      label(LEFT - 20, y(size) + 4, size.toFixed(1)),
    );
  }
  for (const { who, speed, size } of points) {
    const colour = COLOURS[who.backend ?? "peer"];
    // Points crowd at Fossil's size, so each kind has its own side for its name.
    const lift = { wasm: 22, js: who.method === "classic" ? 22 : -12, peer: -12 }[who.backend ?? "peer"];
    parts.push(`<circle cx="${x(speed).toFixed(1)}" cy="${y(size).toFixed(1)}" r="6" fill="${colour}"/>`);
    parts.push(
      label(
        x(speed),
        y(size) + lift,
        nameOf(who),
        `text-anchor="${who.backend === "js" ? "end" : "middle"}" fill="${colour}" font-weight="bold"`,
      ),
    );
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12" role="img">
<title>Delta size against create speed</title>
<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>
${label(LEFT, 28, "Delta size against create speed: lower and further right is better", 'font-size="16"')}
${label((LEFT + RIGHT) / 2, BOTTOM + 42, "MB of target per second (logarithmic)")}
${label(-(TOP + BOTTOM) / 2, 20, "Size as a share of Fossil's", 'text-anchor="middle" transform="rotate(-90)"')}
${parts.join("\n")}
</svg>
`;
}
