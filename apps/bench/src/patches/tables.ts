import type { PatchLevel } from "@fossildelta/patch";
import { total } from "../corpus/set";
import { count, figure, mebibytes, type Table } from "../report/table";
import type { Backend } from "../results";
import type { PairResult, PatchEntry, PatchResults } from "./results";

type Verb = "create" | "apply";

const LEVELS = ["default", "max"] as const;
const VERBS = ["create", "apply"] as const;

const ours = (pair: PairResult, level: PatchLevel, backend: Backend = "wasm"): PatchEntry | undefined =>
  pair.ours.find((entry) => entry.level === level && entry.backend === backend);
const bsdiff = (pair: PairResult): PatchEntry | undefined => pair.peers.find(({ tool }) => tool === "bsdiff");
const timeOf = (entry: PatchEntry | undefined, verb: Verb): number => entry?.[verb]?.ms ?? Number.NaN;
const bestBytes = (pair: PairResult): number => Math.min(...pair.peers.map(({ bytes }) => bytes));
const sizeRatio = (pair: PairResult, level: PatchLevel): number =>
  (ours(pair, level)?.bytes ?? 0) / bestBytes(pair) || Number.NaN;

function mean(pairs: PairResult[], ratio: (pair: PairResult) => number): string {
  return figure(Math.exp(total(pairs.map((pair) => Math.log(ratio(pair)))) / pairs.length));
}

function summary({ pairs }: PatchResults): Table {
  const [files, folders] = ["files", "folders"].map((wanted) =>
    pairs.filter(({ group }) => group === wanted),
  );
  const row = (
    name: string,
    over: PairResult[],
    ratio: (pair: PairResult, level: PatchLevel) => number,
  ): string[] => [name, ...LEVELS.map((level) => mean(over, (pair) => ratio(pair, level)))];
  const rows = [
    row("Size of files, against the best peer", files, sizeRatio),
    row("Size of folders, against the best peer", folders, sizeRatio),
    row(
      "Time to create, against bsdiff",
      files,
      (pair, level) => timeOf(ours(pair, level), "create") / timeOf(bsdiff(pair), "create"),
    ),
    row(
      "Time to apply, against bspatch",
      files,
      (pair, level) => timeOf(ours(pair, level), "apply") / timeOf(bsdiff(pair), "apply"),
    ),
    row(
      "The same for a process's first call",
      files,
      (pair, level) => (ours(pair, level)?.apply?.firstMs ?? 0) / timeOf(bsdiff(pair), "apply"),
    ),
    ...VERBS.map((verb) =>
      row(
        `Time to ${verb}, JavaScript against WebAssembly`,
        files,
        (pair, level) => timeOf(ours(pair, level, "js"), verb) / timeOf(ours(pair, level), verb),
      ),
    ),
  ];
  return {
    title: "Summary",
    note: "Geometric means. Lower is better.",
    labels: 1,
    rows: [["", ...LEVELS], ...rows.filter((cells) => cells[1] !== "")],
  };
}

function sizes({ pairs, alone }: PatchResults): Table {
  const rows = pairs.map((pair) => {
    const best = pair.peers.find(({ bytes }) => bytes === bestBytes(pair));
    const packed = alone.find(({ name }) => name === pair.name);
    return [
      pair.name,
      best?.tool ?? "",
      count(pair.targetBytes),
      count(best?.bytes),
      ...LEVELS.flatMap((level) => [count(ours(pair, level)?.bytes), figure(sizeRatio(pair, level))]),
      figure(packed && packed.bytes / packed.xzBytes),
    ];
  });
  return {
    title: "Sizes",
    note: "In bytes, and as a share of the best peer's. The last column is the target with an empty source, against xz -6.",
    labels: 2,
    rows: [
      ["Pair", "Best peer", "Target", "Its patch", "default", "Share", "max", "Share", "Alone"],
      ...rows,
    ],
  };
}

const RUN_COLUMNS = ["Bytes", "Create ms", "Peak MiB", "Apply ms", "Peak MiB"];

function runCells(entry: PatchEntry): string[] {
  return [
    count(entry.bytes),
    ...VERBS.flatMap((verb) => [figure(entry[verb]?.ms), mebibytes(entry[verb]?.peakBytes)]),
  ];
}

function runs({ pairs, noise }: PatchResults): Table {
  const nameOf = ({ tool, level, backend }: PatchEntry): string => (level ? `${level} (${backend})` : tool);
  const rows = pairs.flatMap((pair) =>
    [...pair.ours, ...pair.peers].map((entry) => [pair.name, nameOf(entry), ...runCells(entry)]),
  );
  if (noise)
    rows.push([`noise, ${count(noise.targetBytes)} bytes`, nameOf(noise.entry), ...runCells(noise.entry)]);
  return {
    title: "Each run",
    note: "A row with no times has a recorded size. Folders and the large pair are timed through the command.",
    labels: 2,
    rows: [["Pair", "Tool", ...RUN_COLUMNS], ...rows],
  };
}

function growth({ scale }: PatchResults): Table {
  const rows = scale.flatMap(({ name, sizes }) =>
    sizes.map(({ label, entry }, index) => [
      name,
      label,
      ...runCells(entry),
      ...VERBS.map((verb) =>
        index === 0 ? "" : figure(timeOf(entry, verb) / timeOf(sizes[0].entry, verb), "x"),
      ),
    ]),
  );
  return {
    title: "Scale",
    note: "The command at level default, with under 100 open files. The last columns say how the time grows.",
    labels: 2,
    rows: [["Input", "Size", ...RUN_COLUMNS, "Create", "Apply"], ...rows],
  };
}

export function patchTables(results: PatchResults): Table[] {
  const skipped = { title: "Skipped", labels: 1, rows: [["Tool"], ...results.skipped.map((line) => [line])] };
  return [summary(results), sizes(results), runs(results), growth(results), skipped].filter(
    ({ rows }) => rows.length > 1,
  );
}
