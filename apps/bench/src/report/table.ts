export interface Table {
  title: string;
  /** How to read it. */
  note?: string;
  /** The first row names the columns. */
  rows: string[][];
  /** This many columns hold words and stand on the left. The rest hold figures. */
  labels: number;
}

/** Three significant digits, or all before the point. Nothing for what was not measured. */
export function figure(value: number | undefined, unit = ""): string {
  if (value === undefined || !Number.isFinite(value)) return "";
  return (Math.abs(value) >= 100 ? Math.round(value).toLocaleString("en-US") : value.toPrecision(3)) + unit;
}

export function count(value: number | undefined): string {
  return value?.toLocaleString("en-US") ?? "";
}

export function mebibytes(bytes: number | undefined): string {
  return bytes === undefined ? "" : (bytes / 2 ** 20).toFixed(1);
}

export function toTerminal({ title, note, rows, labels }: Table): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: string[]): string =>
    row
      .map((cell, column) => (column < labels ? cell.padEnd(widths[column]) : cell.padStart(widths[column])))
      .join("  ")
      .trimEnd();
  const rule = widths.map((width) => "-".repeat(width));
  return [
    title.toUpperCase(),
    ...(note ? [note] : []),
    "",
    ...[rows[0], rule, ...rows.slice(1)].map(line),
  ].join("\n");
}

export function toMarkdown({ title, note, rows, labels }: Table): string {
  const rule = rows[0].map((_, column) => (column < labels ? "---" : "--:"));
  const lines = [rows[0], rule, ...rows.slice(1)].map((row) => `| ${row.join(" | ")} |`);
  return [`### ${title}`, "", ...(note ? [note, ""] : []), ...lines].join("\n");
}
