import type { Results } from "../results";
import { commitTable, repositoryTable, setTable, toolTable } from "./details";
import { headlineSets, setsOfKind } from "./figures";
import { applyTable, createTable, messageTable, otherFormatTable, peerWinTable } from "./summary";
import type { Table } from "./table";
import { targetTable } from "./targets";

/** The report: details first, so that a terminal ends on the summary. Empty tables are left out. */
export function tablesOf(results: Results, details: boolean, targets: boolean): Table[] {
  const headline = headlineSets(results).filter(({ entries }) => entries.length > 0);
  const tables = [
    ...(details ? [...results.sets.map(setTable), toolTable(results.sets)] : []),
    { title: "Skipped", labels: 1, rows: [["What and why"], ...results.skipped.map((line) => [line])] },
    repositoryTable(results),
    commitTable(results),
    createTable(headline),
    // On hard inputs each side applies its own deltas, which is not equal work.
    applyTable(headline.filter(({ kind }) => kind !== "hard")),
    ...setsOfKind(results, "messages").map(messageTable),
    peerWinTable(results.sets),
    otherFormatTable(headline),
    ...(targets ? [targetTable(results)] : []),
  ];
  return tables.filter(({ rows }) => rows.length > 1);
}
