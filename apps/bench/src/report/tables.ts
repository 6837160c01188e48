import { OURS } from "../measure/tools";
import type { Results, SetResult, Timing, ToolEntry } from "../results";
import { geometricMean, headlineSets, megabytesPerSecond, nameOf, sizeRatio, speedUp } from "./figures";
import { count, figure, mebibytes, type Table } from "./table";
import { targetTable } from "./targets";

function spread(timing: Timing): string {
  return timing.spread === undefined ? "" : `±${Math.round(100 * timing.spread)}%`;
}

function summaryTable(sets: SetResult[]): Table {
  const mean = (of: (set: SetResult) => number, unit?: string): string =>
    figure(geometricMean(sets, of), unit);
  const rows = (sets[0]?.entries ?? []).map((who) => [
    nameOf(who),
    mean(sizeRatio(who)),
    ...(["create", "apply"] as const).flatMap((verb) => [
      mean(megabytesPerSecond(who, verb)),
      mean(speedUp(who, verb), "x"),
    ]),
  ]);
  return {
    title: "Summary",
    note: `Geometric means over: ${sets.map(({ name }) => name).join(", ")}.\nSize is a share of Fossil's, and x is speed against fossil-delta. A plain copy of the target is the limit.`,
    labels: 1,
    rows: [["Method", "Size", "Create MB/s", "Create", "Apply MB/s", "Apply"], ...rows],
  };
}

function setTable(set: SetResult): Table {
  const rows = set.entries.map((entry) => [
    nameOf(entry),
    count(entry.deltaBytes),
    figure(sizeRatio(entry)(set)),
    ...(["create", "apply"] as const).flatMap((verb) => [
      figure(megabytesPerSecond(entry, verb)(set)),
      spread(entry[verb]),
      figure(speedUp(entry, verb)(set), "x"),
    ]),
    [entry.firstCreate, entry.firstApply].flatMap((call) => (call ? figure(call.ms) : [])).join(" / "),
    [entry.firstCreate, entry.firstApply]
      .flatMap((call) => (call ? mebibytes(call.extraBytes) : []))
      .join(" / "),
  ]);
  const columns = [
    "Method",
    "Bytes",
    "Size",
    "Create MB/s",
    "±",
    "x",
    "Apply MB/s",
    "±",
    "x",
    "Cold ms",
    "Peak +MiB",
  ];
  const title = `${set.name}: ${count(set.pairs)} ${set.pairs === 1 ? "pair" : "pairs"}, ${count(set.targetBytes)} bytes`;
  return { title, labels: 1, rows: [columns, ...rows] };
}

/** In what a tool beats our command. */
function wins(peer: ToolEntry, own: ToolEntry | undefined): string {
  if (!own || peer === own) return "";
  const size =
    peer.deltaBytes < (own.brotliBytes ?? 0) ? "size" : own.brotliBytes ? "size before brotli" : "size";
  const won = [
    peer.deltaBytes < own.deltaBytes && size,
    peer.create.ms < own.create.ms && "create",
    peer.apply.ms < own.apply.ms && "apply",
  ];
  return won.filter(Boolean).join(", ");
}

function toolTable(sets: SetResult[]): Table {
  const rows = sets.flatMap(({ name, tools }) =>
    tools.map((entry) => [
      name,
      entry.tool,
      wins(
        entry,
        tools.find(({ tool }) => tool === OURS),
      ),
      count(entry.deltaBytes),
      count(entry.brotliBytes),
      ...[entry.create, entry.apply].flatMap(({ ms, peakBytes }) => [figure(ms), mebibytes(peakBytes)]),
    ]),
  );
  return {
    title: "Whole processes",
    note: "Times include the start of the process. The other tools compress their deltas.",
    labels: 3,
    rows: [
      [
        "Set",
        "Tool",
        "Beats ours in",
        "Bytes",
        "After brotli",
        "Create ms",
        "Peak MiB",
        "Apply ms",
        "Peak MiB",
      ],
      ...rows,
    ],
  };
}

function peerWinTable(sets: SetResult[]): Table {
  const rows = sets.flatMap((set) =>
    (["fossil-delta", "Fossil C"] as const).flatMap((method) => {
      const own = { method: "default", backend: "wasm" } as const;
      const ratios = {
        size: sizeRatio({ method })(set) / sizeRatio(own)(set),
        create: speedUp(own, "create", method)(set),
        apply: speedUp(own, "apply", method)(set),
      };
      return Object.entries(ratios).flatMap(([what, ratio]) =>
        ratio < 1 ? [[set.name, method, what, figure(1 / ratio, "x")]] : [],
      );
    }),
  );
  const note =
    "Fossil's C neither checks the checksum nor, as timed here, leaves its result to a garbage collector.";
  return {
    title: "Where a peer beats level default",
    note,
    labels: 3,
    rows: [["Set", "Peer", "In", "By"], ...rows],
  };
}

function repositoryTable({ repository }: Results): Table {
  const runs = repository
    ? Object.entries({
        "fossildelta repo verify": repository.verify,
        "fossil test-integrity": repository.fossilVerify,
      })
    : [];
  const rows = runs.map(([name, { ms, peakBytes }]) => [name, figure(ms), mebibytes(peakBytes)]);
  return {
    title: `A repository of ${count(repository?.checkins)} check-ins`,
    labels: 1,
    rows: [["Command", "ms", "Peak MiB"], ...rows],
  };
}

/** The report: details first, so that a terminal ends on the summary. Empty tables are left out. */
export function tablesOf(results: Results): Table[] {
  const skipped = {
    title: "Skipped",
    labels: 1,
    rows: [["What and why"], ...results.skipped.map((line) => [line])],
  };
  const tables = [
    ...results.sets.map(setTable),
    toolTable(results.sets),
    repositoryTable(results),
    peerWinTable(results.sets),
    skipped,
    targetTable(results),
    summaryTable(headlineSets(results)),
  ];
  return tables.filter(({ rows }) => rows.length > 1);
}
