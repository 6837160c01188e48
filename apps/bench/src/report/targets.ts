// The floors that the project holds itself to.
import { OURS } from "../measure/tools";
import { entryOf, type Job, type RepositoryResult, type Results, type Run, type SetResult } from "../results";
import {
  applySpeed,
  COPY,
  type Figure,
  FOSSIL,
  geometricMean,
  ours,
  PEER,
  ratio,
  setsOfKind,
  sizeRatio,
  speed,
  type Who,
} from "./figures";
import { figure, type Table } from "./table";

type Target = [what: string, measured: number, bound: "at least" | "at most", limit: number, unit?: string];

const DEFAULT = ours("default");
const SCRIPT = ours("default", "js");
/** Below this, the start of WebAssembly outweighs what an input needs. */
const MEMORY_SHOWS_FROM = 2 ** 22;

/** How many times as fast as Fossil's C, or as another peer, a delta is made. */
function createLead(who: Who, peer: Who = FOSSIL, job: Job = "create"): Figure {
  return ratio(speed(who, job), speed(peer, "create"));
}

function applyLead(job: Job): Figure {
  return ratio(applySpeed(job), speed(FOSSIL, "apply"));
}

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
    ["fast: speed against Fossil C", mean(createLead(ours("fast"))), "at least", 4, "x"],
    ["fast: size", mean(sizeRatio(ours("fast"))), "at most", 0.9],
    ["default: speed against Fossil C", mean(createLead(DEFAULT)), "at least", 3, "x"],
    ["default: the same, worst set", Math.min(...sets.map(createLead(DEFAULT))), "at least", 1, "x"],
    ["default: the same, prepared", mean(createLead(DEFAULT, FOSSIL, "createPrepared")), "at least", 4, "x"],
    ["default: size", mean(sizeRatio(DEFAULT)), "at most", 0.765],
    [
      "default: extra memory per input byte, worst large set",
      Math.max(...big.map((set) => memoryShare(set, "default"))),
      "at most",
      2.5,
    ],
    ["max: speed", mean(speed(ours("max"), "create")), "at least", 9, " MB/s"],
    ["max: bytes off the smallest size, worst set", Math.max(...sets.map(overSmallest)), "at most", 0],
    [
      "max: extra memory per input byte, worst large set",
      Math.max(...big.map((set) => memoryShare(set, "max")).filter(Number.isFinite)),
      "at most",
      40,
    ],
    ["classic: speed against fossil-delta", mean(createLead(ours("classic"), PEER)), "at least", 3, "x"],
    ["classic: size", mean(sizeRatio(ours("classic"))), "at most", 1],
    [
      "apply: prepared, into, no checksum, against Fossil C",
      mean(applyLead("applyPrepared")),
      "at least",
      1,
      "x",
    ],
    ["apply: into, against Fossil C", mean(applyLead("applyInto")), "at least", 0.4, "x"],
    ["js: create speed against fossil-delta", mean(createLead(SCRIPT, PEER)), "at least", 4, "x"],
    [
      "js: apply speed against fossil-delta",
      mean(ratio(applySpeed("apply", "js"), speed(PEER, "apply"))),
      "at least",
      120,
      "x",
    ],
    ["js: sizes that differ from wasm, worst set", Math.max(...sets.map(differingSizes)), "at most", 0],
  ];
}

/** These hold for every set, of whatever kind. */
function worstCaseTargets(sets: SetResult[]): Target[] {
  const overCopy = (job: Job): number => Math.min(...sets.map(ratio(applySpeed(job), speed(COPY, job))));
  const sizes = (["fast", "default", "max"] as const).flatMap((level) => sets.map(sizeRatio(ours(level))));
  return [
    ["every level: size, worst set", Math.max(...sizes.filter(Number.isFinite)), "at most", 1],
    ["apply: against a new copy on fresh pages, worst set", overCopy("applyFresh"), "at least", 0.7, "x"],
    ["apply: against a new copy in used memory, worst set", overCopy("apply"), "at least", 0.7, "x"],
  ];
}

function messageTargets(set: SetResult): Target[] {
  const stringLead = (job: Job): number =>
    ratio(speed(ours("strings"), job), speed({ method: "fossil-delta strings" }, job))(set);
  const syncLeads = (
    [
      ["sync", "default"],
      ["sync strings", "strings"],
    ] as const
  ).flatMap(([sync, plain]) =>
    (["create", "apply"] as const).map(
      (job): Target => [
        `${sync}: ${job} speed against the plain function`,
        ratio(speed(ours(sync), job), speed(ours(plain), job))(set),
        "at least",
        1,
        "x",
      ],
    ),
  );
  return [
    ...syncLeads,
    ["messages: create speed against Fossil C", createLead(DEFAULT)(set), "at least", 2.5, "x"],
    ["messages: string create speed against fossil-delta", stringLead("create"), "at least", 5, "x"],
    ["messages: string apply speed against fossil-delta", stringLead("apply"), "at least", 5, "x"],
  ];
}

function hardTargets(sets: SetResult[]): Target[] {
  // Both sizes are too large for the processor's caches, so the ratio shows the growth of the algorithm alone.
  const growth = ({ tenfold, hundredfold }: SetResult): number =>
    (hundredfold?.ms ?? Number.NaN) / (tenfold?.ms ?? Number.NaN);
  return [
    ["hard inputs: speed, worst", Math.min(...sets.map(speed(DEFAULT, "create"))), "at least", 100, " MB/s"],
    ["hard inputs: time at ten times the size, worst", Math.max(...sets.map(growth)), "at most", 15, "x"],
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

function repositoryTargets({
  verify,
  fossilVerify,
  catMs,
  clone,
  fossilClone,
  commit,
}: RepositoryResult): Target[] {
  return [
    ["repo verify: speed against fossil test-integrity", fossilVerify.ms / verify.ms, "at least", 1, "x"],
    ["repo verify: peak memory", (verify.peakBytes ?? Number.NaN) / 2 ** 20, "at most", 400, " MiB"],
    ["repo clone: time against fossil clone", clone.ms / fossilClone.ms, "at most", 2, "x"],
    ["repo clone: peak memory", (clone.peakBytes ?? Number.NaN) / 2 ** 20, "at most", 300, " MiB"],
    ["commit: stored bytes against Fossil's", commit.bytes / commit.fossilBytes, "at most", 0.95],
    ["commit: speed against fossil commit", commit.fossilMs / commit.ms, "at least", 5, "x"],
    // It should not grow at all. The margin is for noise.
    ["commit: time at ten times the history", commit.growth, "at most", 1.15, "x"],
    ["repo cat: oldest version, over Node's start", catMs, "at most", 100, " ms"],
  ];
}

export function targetTable(results: Results): Table {
  const targets: Target[] = [
    ...realTargets(setsOfKind(results, "real")),
    ...setsOfKind(results, "messages").flatMap(messageTargets),
    ...hardTargets(setsOfKind(results, "hard")),
    ...worstCaseTargets(results.sets.filter(({ kind }) => kind !== "large")),
    ...largeTargets(setsOfKind(results, "large")),
    ...(results.repository ? repositoryTargets(results.repository) : []),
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
