import { seeded } from "./random";

const FILES = 100;
const LINES = 400;
const WORDS = "const let return if else for value count index name offset length source target delta".split(
  " ",
);

export const FIRST_DATE = "2020-01-01";
export const fileName = (file: number): string => `src/module${file}.txt`;

/** A history in git's fast-export format: an hour apart, each check-in edits a few lines in three of the files. */
export function exportedHistory(checkins: number): string {
  const random = seeded(4);
  const line = (): string =>
    `${Array.from({ length: 3 + random(8) }, () => WORDS[random(WORDS.length)]).join(" ")} ${random(1000)}\n`;
  const files = Array.from({ length: FILES }, () => Array.from({ length: LINES }, line));
  const data = (text: string): string => `data ${text.length}\n${text}\n`;
  const parts = [];
  let mark = 0;
  for (let checkin = 0, parent = 0; checkin < checkins; checkin++, parent = mark) {
    let changes = "";
    for (const file of checkin === 0
      ? files.keys()
      : new Set([random(FILES), random(FILES), random(FILES)])) {
      for (let edit = 0; edit < 3; edit++) files[file].splice(random(LINES), random(3), line(), line());
      parts.push(`blob\nmark :${++mark}\n${data(files[file].join(""))}`);
      changes += `M 100644 :${mark} ${fileName(file)}\n`;
    }
    // The first check-in is alone on its day.
    const time = Date.parse(FIRST_DATE) / 1000 + 3600 * (23 + checkin);
    parts.push(
      `commit refs/heads/master\nmark :${++mark}\ncommitter bench <bench> ${time} +0000\n${data(`Change ${checkin}`)}${parent ? `from :${parent}\n` : ""}${changes}\n`,
    );
  }
  return parts.join("");
}
