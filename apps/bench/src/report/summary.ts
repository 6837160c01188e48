// What someone who chooses a library needs of a run.
import { OURS } from "../measure/tools";
import { isForMessages, type SetResult, type ToolEntry } from "../results";
import {
  applySpeed,
  COPY,
  type Figure,
  FOSSIL,
  geometricMean,
  nameOf,
  ours,
  PEER,
  ratio,
  sizeRatio,
  speed,
  type Who,
} from "./figures";
import { figure, type Table } from "./table";

const DEFAULT = ours("default");

/** Each peer follows the way of ours that does the same work. */
const APPLYING: [string, Figure][] = [
  ["prepared, into a reused array, no checksum", applySpeed("applyPrepared")],
  ["Fossil C, which does the same", speed(FOSSIL, "apply")],
  ["into a reused array", applySpeed("applyInto")],
  ["into a reused array (js)", applySpeed("applyInto", "js")],
  ["into a new array", applySpeed("apply")],
  ["into a new array (js)", applySpeed("apply", "js")],
  ["fossil-delta, which does the same", speed(PEER, "apply")],
  ["into a new array on fresh pages", applySpeed("applyFresh")],
  ["only copying the target, to a reused array", speed(COPY, "applyInto")],
  ["only copying the target, to fresh pages", speed(COPY, "applyFresh")],
];

function namesOf(sets: SetResult[]): string {
  return sets.map(({ name }) => name).join(", ");
}

/** A speed, and how many times that of Fossil's C it is. */
function speedCells(sets: SetResult[], own: Figure, fossil: Figure): string[] {
  return [figure(geometricMean(sets, own)), figure(geometricMean(sets, ratio(own, fossil)), "x")];
}

export function createTable(sets: SetResult[]): Table {
  const row = (name: string, who: Who, own: Figure): string[] => [
    name,
    figure(geometricMean(sets, sizeRatio(who))),
    ...speedCells(sets, own, speed(FOSSIL, "create")),
  ];
  const rows = (sets[0]?.entries ?? [])
    .filter(({ method }) => method !== "copy" && !isForMessages(method))
    .flatMap((who) => [
      row(nameOf(who), who, speed(who, "create")),
      ...(who.createPrepared ? [row(`${nameOf(who)}, prepared`, who, speed(who, "createPrepared"))] : []),
    ]);
  return {
    title: "Creating",
    note: `Geometric means over: ${namesOf(sets)}.\nSize is a share of Fossil's, so less is better. Speeds count the target's bytes, and more is better.`,
    labels: 1,
    rows: [["Method", "Size", "MB/s", "Against Fossil C"], ...rows],
  };
}

export function applyTable(sets: SetResult[]): Table {
  const rows = APPLYING.map(([name, own]) => [name, ...speedCells(sets, own, speed(FOSSIL, "apply"))]);
  return {
    title: "Applying",
    note: "The same sets, with the deltas that Fossil makes. Fossil's C skips the checksum, and we do only where a row says so.",
    labels: 1,
    rows: [["Way", "MB/s", "Against Fossil C"], ...rows.filter(([, own]) => own)],
  };
}

export function messageTable(set: SetResult): Table {
  const microseconds = (ms: number): string => figure((1000 * ms) / set.pairs);
  const rows = set.entries
    .filter(({ method, backend }) => backend !== "js" && !["fast", "max", "classic", "copy"].includes(method))
    .map(({ method, deltaBytes, create, apply }) => [
      method,
      figure(deltaBytes / set.pairs),
      microseconds(create.ms),
      microseconds(apply.ms),
    ]);
  return {
    title: "Small messages",
    note: `For each JSON state of about ${Math.round(set.targetBytes / set.pairs)} bytes. Less is better. "sync" is DeltaSender and DeltaReceiver.`,
    labels: 1,
    rows: [["Method", "Delta bytes", "Create µs", "Apply µs"], ...rows],
  };
}

export function peerWinTable(sets: SetResult[]): Table {
  // On hard inputs each side applies its own deltas, which is not equal work.
  const onSameDeltas =
    (lead: Figure): Figure =>
    (set) =>
      set.kind === "hard" ? Number.NaN : lead(set);
  const leads = [FOSSIL, PEER].flatMap((peer): [Who, string, Figure][] => [
    [peer, "size", ratio(sizeRatio(DEFAULT), sizeRatio(peer))],
    [peer, "size, against level fast", ratio(sizeRatio(ours("fast")), sizeRatio(peer))],
    [peer, "creating", ratio(speed(peer, "create"), speed(DEFAULT, "create"))],
    [
      peer,
      "applying",
      onSameDeltas(ratio(speed(peer, "apply"), applySpeed(peer === FOSSIL ? "applyPrepared" : "apply"))),
    ],
  ]);
  const rows = leads.flatMap(([peer, what, lead]) => {
    const won = sets.filter((set) => lead(set) > 1);
    return won.length > 0 ? [[peer.method, what, namesOf(won), figure(geometricMean(won, lead), "x")]] : [];
  });
  return {
    title: "Where a peer wins on equal work",
    labels: 3,
    rows: [["Peer", "In", "On these sets", "By, on average"], ...rows],
  };
}

export function otherFormatTable(sets: SetResult[]): Table {
  const share = (name: string, theirs: (tool: ToolEntry) => number | undefined, own = theirs): string => {
    const of =
      (wanted: string, read: typeof theirs): Figure =>
      ({ tools }) =>
        tools.filter(({ tool }) => tool === wanted).map(read)[0] ?? Number.NaN;
    return figure(geometricMean(sets, ratio(of(name, theirs), of(OURS, own))));
  };
  const rows = (sets[0]?.tools ?? [])
    .filter(({ tool }) => tool !== OURS)
    .map(({ tool }) => [
      tool,
      share(tool, ({ deltaBytes }) => deltaBytes),
      share(
        tool,
        ({ deltaBytes }) => deltaBytes,
        ({ brotliBytes }) => brotliBytes,
      ),
      share(tool, ({ create }) => create.ms),
      share(tool, ({ apply }) => apply.ms),
    ]);
  return {
    title: "Tools with other formats",
    note: "Whole processes, as a share of our command's figure. Below 1, the tool wins. These tools compress their output.",
    labels: 1,
    rows: [["Tool", "Size", "Size against ours after brotli", "Create time", "Apply time"], ...rows],
  };
}
