// The floors that the project holds itself to.
import { OURS } from "../measure/tools";
import { entryOf, type RepositoryResult, type Results, type Run, type SetResult } from "../results";
import { geometricMean, megabytesPerSecond, ours, setsOfKind, sizeRatio, speedUp } from "./figures";
import { figure, type Table } from "./table";

type Target = [what: string, measured: number, bound: "at least" | "at most", limit: number, unit?: string];

const DEFAULT = ours("default");
const SCRIPT = ours("default", "js");
/** Below this, the start of WebAssembly outweighs what an input needs. */
const MEMORY_SHOWS_FROM = 2 ** 22;

function memoryShare(set: SetResult, method: "default" | "max"): number {
  return (entryOf(set, method, "wasm")?.firstCreate?.extraBytes ?? Number.NaN) / set.largestPairBytes;
}

function differingSizes({ entries }: SetResult): number {
  const twins = entries.filter(({ backend }) => backend === "js");
  return twins.filter((twin) =>
    entries.some((entry) => entry.method === twin.method && entry.deltaBytes !== twin.deltaBytes),
  ).length;
}

function realTargets(sets: SetResult[]): Target[] {
  const mean = (of: (set: SetResult) => number): number => geometricMean(sets, of);
  const overSmallest = (set: SetResult): number =>
    Math.abs((entryOf(set, "max", "wasm")?.deltaBytes ?? Number.NaN) - (set.smallestBytes ?? 0));
  const big = sets.filter((set) => set.largestPairBytes >= MEMORY_SHOWS_FROM);
  return [
    ["fast: speed", mean(speedUp(ours("fast"), "create")), "at least", 16, "x"],
    ["fast: size", mean(sizeRatio(ours("fast"))), "at most", 0.95],
    ["default: speed", mean(speedUp(DEFAULT, "create")), "at least", 10, "x"],
    [
      "default: speed against Fossil C, worst set",
      Math.min(...sets.map(speedUp(DEFAULT, "create", "Fossil C"))),
      "at least",
      1,
      "x",
    ],
    ["default: size", mean(sizeRatio(DEFAULT)), "at most", 0.82],
    [
      "default: extra memory per input byte, worst large set",
      Math.max(...big.map((set) => memoryShare(set, "default"))),
      "at most",
      2.5,
    ],
    ["max: speed", mean(megabytesPerSecond(ours("max"), "create")), "at least", 2, " MB/s"],
    ["max: bytes off the smallest size, worst set", Math.max(...sets.map(overSmallest)), "at most", 0],
    [
      "max: extra memory per input byte, worst large set",
      Math.max(...big.map((set) => memoryShare(set, "max")).filter(Number.isFinite)),
      "at most",
      40,
    ],
    ["classic: speed", mean(speedUp(ours("classic"), "create")), "at least", 3, "x"],
    ["classic: size", mean(sizeRatio(ours("classic"))), "at most", 1],
    ["apply: speed", mean(speedUp(DEFAULT, "apply")), "at least", 250, "x"],
    ["js: create speed", mean(speedUp(SCRIPT, "create")), "at least", 4, "x"],
    ["js: apply speed", mean(speedUp(SCRIPT, "apply")), "at least", 120, "x"],
    ["js: sizes that differ from wasm, worst set", Math.max(...sets.map(differingSizes)), "at most", 0],
  ];
}

function messageTargets(set: SetResult): Target[] {
  return [
    ["messages: create speed", speedUp(DEFAULT, "create")(set), "at least", 10, "x"],
    ["messages: apply speed", speedUp(DEFAULT, "apply")(set), "at least", 10, "x"],
    ["messages: string create speed", speedUp(ours("strings"), "create")(set), "at least", 5, "x"],
    ["messages: string apply speed", speedUp(ours("strings"), "apply")(set), "at least", 5, "x"],
    ["messages: size", sizeRatio(DEFAULT)(set), "at most", 0.66],
  ];
}

function hardTargets(sets: SetResult[]): Target[] {
  const growth = (set: SetResult): number =>
    (set.tenfold?.ms ?? Number.NaN) / (entryOf(set, "default", "wasm")?.create.ms ?? 0);
  return [
    ["hard inputs: size, worst", Math.max(...sets.map(sizeRatio(DEFAULT))), "at most", 1.1],
    [
      "hard inputs: speed, worst",
      Math.min(...sets.map(megabytesPerSecond(DEFAULT, "create"))),
      "at least",
      100,
      " MB/s",
    ],
    ["hard inputs: time at ten times the size, worst", Math.max(...sets.map(growth)), "at most", 30, "x"],
  ];
}

function largeTargets(sets: SetResult[]): Target[] {
  const runOf = (set: SetResult | undefined, name: string, verb: "create" | "apply"): Run =>
    set?.tools.find(({ tool }) => tool === name)?.[verb] ?? { ms: Number.NaN };
  return (["create", "apply"] as const).flatMap((verb): Target[] => [
    [
      `large: ${verb} speed against xdelta3, worst`,
      Math.min(...sets.map((set) => runOf(set, "xdelta3", verb).ms / runOf(set, OURS, verb).ms)),
      "at least",
      1,
      "x",
    ],
    [
      `large: ${verb} time at ten times the size`,
      runOf(sets[1], OURS, verb).ms / runOf(sets[0], OURS, verb).ms,
      "at most",
      12,
      "x",
    ],
    [
      `large: ${verb} peak memory`,
      Math.max(...sets.map((set) => (runOf(set, OURS, verb).peakBytes ?? Number.NaN) / 2 ** 20)),
      "at most",
      verb === "create" ? 512 : 160,
      " MiB",
    ],
  ]);
}

function repositoryTargets({ verify, fossilVerify, catMs }: RepositoryResult): Target[] {
  return [
    ["repo verify: speed against fossil test-integrity", fossilVerify.ms / verify.ms, "at least", 1, "x"],
    ["repo verify: peak memory", (verify.peakBytes ?? Number.NaN) / 2 ** 20, "at most", 400, " MiB"],
    ["repo cat: oldest version, over Node's start", catMs, "at most", 100, " ms"],
  ];
}

export function targetTable(results: Results): Table {
  const targets: Target[] = [
    ...realTargets(setsOfKind(results, "real")),
    ...setsOfKind(results, "messages").flatMap(messageTargets),
    ...hardTargets(setsOfKind(results, "hard")),
    ...largeTargets(setsOfKind(results, "large")),
    ...(results.repository ? repositoryTargets(results.repository) : []),
    ["command: start over Node's own", results.startMs ?? Number.NaN, "at most", 30, " ms"],
  ];
  const rows = targets
    .filter(([, measured]) => Number.isFinite(measured))
    .map(([what, measured, bound, limit, unit = ""]) => {
      const met = bound === "at least" ? measured >= limit : measured <= limit;
      return [
        what,
        `${bound} ${limit}${unit}`,
        measured === 0 ? "0" : figure(measured, unit),
        met ? "met" : "MISSED",
      ];
    });
  return { title: "Targets", labels: 2, rows: [["What", "Target", "Measured", "Result"], ...rows] };
}
