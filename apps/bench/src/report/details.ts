// Every figure of a run, set by set.
import { OURS } from "../measure/tools";
import type { Entry, Job, Results, SetResult, ToolEntry } from "../results";
import { nameOf, sizeRatio, speed } from "./figures";
import { count, figure, mebibytes, type Table } from "./table";

const JOB_NAMES: Record<Job, string> = {
  create: "Create",
  createPrepared: "Prepared",
  apply: "Apply",
  applyFresh: "Fresh pages",
  applyInto: "Into",
  applyPrepared: "Prepared",
};

function speedCell(set: SetResult, entry: Entry, job: Job): string {
  const spread = entry[job]?.spread;
  return figure(speed(entry, job)(set)) + (spread === undefined ? "" : ` (${Math.round(100 * spread)}%)`);
}

export function setTable(set: SetResult): Table {
  const rows = set.entries.map((entry) => {
    const firstCalls = [entry.firstCreate, entry.firstApply].filter((call) => call !== undefined);
    return [
      nameOf(entry),
      count(entry.deltaBytes),
      figure(sizeRatio(entry)(set)),
      ...(Object.keys(JOB_NAMES) as Job[]).map((job) => speedCell(set, entry, job)),
      firstCalls.map(({ ms }) => figure(ms)).join(" / "),
      firstCalls.map(({ extraBytes }) => mebibytes(extraBytes)).join(" / "),
    ];
  });
  return {
    title: `${set.name}: ${count(set.pairs)} ${set.pairs === 1 ? "pair" : "pairs"}, ${count(set.targetBytes)} bytes`,
    note: [
      "Speeds are in MB/s. In brackets is how much longer the median sample took than the best.",
      '"Prepared" uses a prepared source, "Into" a reused array, and "Fresh pages" memory new from the system.',
      "The last two columns are for a process's first call: create / apply.",
    ].join("\n"),
    labels: 1,
    rows: [["Method", "Bytes", "Size", ...Object.values(JOB_NAMES), "Cold ms", "Peak +MiB"], ...rows],
  };
}

/** The measures in which another tool beats our command. */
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

export function toolTable(sets: SetResult[]): Table {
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

export function repositoryTable({ repository }: Results): Table {
  const runs = repository
    ? Object.entries({
        "fossildelta repo verify": repository.verify,
        "fossil test-integrity": repository.fossilVerify,
        "fossildelta repo clone": repository.clone,
        "fossil clone": repository.fossilClone,
      })
    : [];
  const rows = runs.map(([name, { ms, peakBytes }]) => [name, figure(ms), mebibytes(peakBytes)]);
  return {
    title: `A repository of ${count(repository?.checkins)} check-ins`,
    labels: 1,
    rows: [["Command", "ms", "Peak MiB"], ...rows],
  };
}

export function commitTable({ repository }: Results): Table {
  const commit = repository?.commit;
  const rows = commit
    ? [
        ["repository.commit", figure(commit.ms / commit.commits), count(commit.bytes)],
        ["fossil commit", figure(commit.fossilMs / commit.commits), count(commit.fossilBytes)],
      ]
    : [];
  return {
    title: `${count(commit?.commits)} commits`,
    note: "Ours are calls in one process. Each of Fossil's is a process of its own, which also scans a checkout.",
    labels: 1,
    rows: [["Way", "ms for each", "Stored bytes"], ...rows],
  };
}
