import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { engines } from "../../../../tests/tools/backends";
import { latin1 } from "../../../../tests/tools/bytes";
import { ROOT } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { renderHtml, renderText } from "../index";

const { createDelta } = engines.wasm;
const deltaOf = (before, after) => createDelta(Buffer.from(before), Buffer.from(after));
const diff = (before, after, options) =>
  renderText(deltaOf(before, after), { source: Buffer.from(before), view: "changes", ...options });
const rows = (...args) =>
  diff(...args)
    .split("\n")
    .slice(1, -1);
const numbered = (count) => Array.from({ length: count }, (_, index) => `line ${index + 1}\n`).join("");

test.each([
  ["this._hasHelpOption = 1;", "this._helpOption = 1;", "this.[-_hasHelpOption-]{+_helpOption+} = 1;"],
  ["needs at least v16.", "needs at least v18.", "needs at least [-v16-]{+v18+}."],
  ['"version": "1.2.3",', '"version": "1.2.4",', '"version": "[-1.2.3-]{+1.2.4+}",'],
  ["if (a == b)", "if (a === b)", "if (a [-==-]{+===+} b)"],
  ["in Zürich", "in Zurich", "in [-Zürich-]{+Zurich+}"],
  ["我喜欢猫和鱼", "我喜欢狗和鱼", "我喜欢[-猫-]{+狗+}和鱼"],
  ["a 👩‍🔬 here", "a 👩‍🚀 here", "a [-👩‍🔬-]{+👩‍🚀+} here"],
  ["a\r\n", "a\n", "a[-\\r-]"],
  ["a", "a\n", "a{+↵+}"],
  ["one\ntwo", "one two", "one[-↵-]{+ +}two"],
  ["  go();", "    go();", "{+  +}  go();"],
  [
    latin1("le caf\xe9 noir et chaud"),
    latin1("le th\xe9 noir et chaud"),
    "le [-caf\\xe9-]{+th\\xe9+} noir et chaud",
  ],
])("%j to %j is marked in whole words", (before, after, marked) => {
  expect(rows(before, after)).toEqual([`~ ${marked}`]);
});

test("a hunk has three lines of context and a heading, and `context` changes how many", () => {
  const [before, after] = [numbered(20), numbered(20).replace("line 10\n", "line ten\nnew\n")];
  expect(diff(before, after)).toBe(
    "@@ -7,7 +7,8 @@ line 6\n  line 7\n  line 8\n  line 9\n~ line [-10-]{+ten+}\n+ {+new+}\n  line 11\n  line 12\n  line 13\n",
  );
  expect(diff(before, after, { context: 0 })).toBe(
    "@@ -10 +10,2 @@ line 9\n~ line [-10-]{+ten+}\n+ {+new+}\n",
  );
  expect(rows(before, after, { context: Infinity })).toHaveLength(21);
  expect(() => diff(before, after, { context: -1 })).toThrow(RangeError);
});

test("an inserted function is marked from its first line to its last", () => {
  const code = (...names) =>
    names.map((name) => `/**\n * ${name}\n */\nfunction ${name}() {\n  go();\n}\n`).join("\n");
  expect(rows(code("a", "c"), code("a", "b", "c"), { context: 0 })).toEqual([
    "+ {+/**+}",
    "+  {+* b+}",
    "+  {+*/+}",
    "+ {+function b() {+}",
    "+   {+go();+}",
    "+ {+}+}",
    "+ ",
  ]);
});

test("a move is named where it left, and marked where it came", () => {
  const moved = 'import { a } from "./a";\n';
  expect(rows(moved + numbered(4), numbered(4) + moved, { context: 2 })).toEqual([
    '< ⟨1 line moved to line 5: import { a } from "./a";⟩',
    ...[1, 2, 3, 4].map((line) => `  line ${line}`),
    "> ⟨moved from line 1⟩",
    '> {>import { a } from "./a";>}',
  ]);
});

test("a long line is one hunk, with excerpts and their columns, and moves within it are found", () => {
  const calls = (from, to) => Array.from({ length: to - from }, (_, index) => `f${from + index}();`).join("");
  expect(rows(calls(100, 900), calls(100, 900).replace("f200", "g").replace("f800", "h"))).toEqual([
    `~ ⟨column 665⟩ …;${calls(195, 200)}[-f200-]{+g+}();${calls(201, 205)}f205(…`,
    `~ ⟨column 4,862⟩ …;${calls(795, 800)}[-f800-]{+h+}();${calls(801, 805)}f805(…`,
  ]);
  expect(diff(calls(100, 900), calls(120, 800) + calls(100, 120) + calls(800, 900))).toMatch(
    /\{>f100.*f119.*>\}/,
  );
});

test("a deletion at the very end of a long line has its column and the text before it", () => {
  const line = Array.from({ length: 300 }, (_, index) => `f${index}();`).join("");
  const excerpt = "~ ⟨column 1,955⟩ …;f295();f296();f297();f298();f299();";
  expect(rows(`${line}gone();`, line)).toEqual([`${excerpt}[-gone();-]`]);
  expect(rows(`${line}\n`, line)).toEqual([`${excerpt}[-↵-]`]);
});

test("the rest of a line that was split or joined is not shown as an unchanged line", () => {
  expect(rows("first = second;\n", "first =\nsecond;\n")).toEqual(["~ first =[- -]{+↵+}", "· second;"]);
  const rest = "five six seven eight nine ten eleven twelve";
  expect(rows(`one two three four\n${rest}\n`, `one two three ${rest}\n`)).toEqual([
    "~ one two three [-four↵-]",
    `· ${rest}`,
  ]);
});

test("an unchanged line is not deleted and inserted when the last line has no line feed", () => {
  expect(rows(",\n\n", "\n\n}")).toContain("  ");
});

test("rewrapping does not drown a changed word, and the hunk says what it leaves unmarked", () => {
  const wrap = (text) => text.replace(/(.{1,24})( |$)/g, "$1\n");
  const prose =
    "Long work is written once as a generator that yields reads to wait for and output and progress to a plain loop";
  const shown = diff(wrap(prose), wrap(prose.replace("work", "and tedious work")));
  expect(shown.match(/\[-.*?-\]|\{\+.*?\+\}/g)).toEqual(["{+and tedious +}"]);
  expect(shown).toContain("changes of spacing alone are not marked");
});

test("in colour, the changed characters of a word stand out", () => {
  expect(diff("v16", "v18", { color: true })).toContain("\x1b[32m{+v1\x1b[0m\x1b[32;7m8\x1b[0m\x1b[32m+}");
});

test("on a page, old and new text never run together, and the heading counts the rows", () => {
  for (const chars of [false, true]) {
    const page = renderHtml(deltaOf("size: 11\n", "size: 9\n"), { source: "size: 11\n", chars });
    expect(page.replace(/<[^>]*>/g, "")).toMatch(/Changes 1 row .*size: 11→9/s);
  }
});

test("each hunk's place covers the lines that its rows show", () => {
  const text = fc.array(fc.constantFrom("a\n", "b c\n", "b d\n", "\n", "e ", "}\n"), { maxLength: 40 });
  fc.assert(
    fc.property(text, text, fc.nat(2), (before, after, context) => {
      const lines = [before, after].map((parts) => parts.join("").match(/.*\n|.+/g) ?? []);
      const places = [
        ...diff(before.join(""), after.join(""), { context }).matchAll(
          /^@@ -(\d+),?(\d*) \+(\d+),?(\d*) @@/gm,
        ),
      ];
      for (const place of places.reverse()) {
        const [from, removed, to, added] = place.slice(1).map((figure) => Number(figure || 1));
        lines[0].splice(from - Math.sign(removed), removed, ...lines[1].slice(to - 1, to - 1 + added));
      }
      expect(lines[0].join("")).toBe(after.join(""));
    }),
  );
});

const sample = (version) => readFileSync(`${ROOT}samples/timetable-v${version}.json`, "utf8");
const markedLength = (text) => (text.match(/\[-.*?-\]|\{\+.*?\+\}|\{>.*?>\}/g) ?? []).join("").length;

test("a line that gains a comma as it moves is still a move", () => {
  expect(diff(sample(1), sample(2))).toMatch(/\{> *"weather": .*">\}\{\+,/);
});

test.skipIf(spawnSync("git").error)("no more is marked than 1.25 times what git marks", () => {
  const [before, after] = [sample(1), sample(2)];
  const cwd = folderWith({ before, after }).root;
  const { stdout } = spawnSync("git", ["diff", "--no-index", "--word-diff", "before", "after"], { cwd });
  expect(markedLength(diff(before, after))).toBeLessThanOrEqual(1.25 * markedLength(`${stdout}`));
});
