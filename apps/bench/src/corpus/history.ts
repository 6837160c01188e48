import { seeded } from "./random";

const FILES = 100;
const LINES = 400;
const WORDS = "const let return if else for value count index name offset length source target delta".split(
  " ",
);

export const FIRST_DATE = "2020-01-01";
export const fileName = (file: number): string => `src/module${file}.txt`;

/** The files that each check-in changes: the first has all, and each later one edits a few lines in three. */
export function* historyOf(checkins: number): Generator<Record<string, string>> {
  const random = seeded(4);
  const line = (): string =>
    `${Array.from({ length: 3 + random(8) }, () => WORDS[random(WORDS.length)]).join(" ")} ${random(1000)}\n`;
  const files = Array.from({ length: FILES }, () => Array.from({ length: LINES }, line));
  for (let checkin = 0; checkin < checkins; checkin++) {
    const changed: Record<string, string> = {};
    for (const file of checkin === 0
      ? files.keys()
      : new Set([random(FILES), random(FILES), random(FILES)])) {
      // As many lines go as come, on average, so a file keeps its size however long the history is.
      for (let edit = 0; edit < 3; edit++) files[file].splice(random(LINES), 1 + random(3), line(), line());
      changed[fileName(file)] = files[file].join("");
    }
    yield changed;
  }
}

/** That history in git's fast-export format, with the check-ins an hour apart. */
export function exportedHistory(checkins: number): string {
  const data = (text: string): string => `data ${text.length}\n${text}\n`;
  const parts = [];
  let [mark, parent, checkin] = [0, 0, 0];
  for (const files of historyOf(checkins)) {
    let changes = "";
    for (const [name, text] of Object.entries(files)) {
      parts.push(`blob\nmark :${++mark}\n${data(text)}`);
      changes += `M 100644 :${mark} ${name}\n`;
    }
    // The first check-in is alone on its day.
    const time = Date.parse(FIRST_DATE) / 1000 + 3600 * (23 + checkin);
    parts.push(
      `commit refs/heads/master\nmark :${++mark}\ncommitter bench <bench> ${time} +0000\n${data(`Change ${checkin++}`)}${parent ? `from :${parent}\n` : ""}${changes}\n`,
    );
    parent = mark;
  }
  return parts.join("");
}
