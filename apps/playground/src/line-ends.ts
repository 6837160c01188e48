// A text area turns every line end into a line feed. These functions carry its edits over to the exact text.

/** The offset in `exact` of what a text area has at `shownOffset`. */
function exactOffset(exact: string, shownOffset: number): number {
  let offset = 0;
  for (let shown = 0; shown < shownOffset; shown++) offset += exact.startsWith("\r\n", offset) ? 2 : 1;
  return offset;
}

/** Puts `text` in place of a range of what the text area shows. */
export function replaceShown(exact: string, start: number, end: number, text: string): string {
  return exact.slice(0, exactOffset(exact, start)) + text + exact.slice(exactOffset(exact, end));
}

/** `exact` with the edit that made the text area show `edited`. New lines end as the first line of `exact` does. */
export function withEdit(exact: string, edited: string): string {
  const shown = exact.replace(/\r\n?/g, "\n");
  const room = Math.min(shown.length, edited.length);
  let [head, tail] = [0, 0];
  while (head < room && shown[head] === edited[head]) head++;
  while (tail < room - head && shown[shown.length - tail - 1] === edited[edited.length - tail - 1]) tail++;
  const lineEnd = /\r\n?|\n/.exec(exact)?.[0] ?? "\n";
  const typed = edited.slice(head, edited.length - tail).replaceAll("\n", lineEnd);
  return replaceShown(exact, head, shown.length - tail, typed);
}
