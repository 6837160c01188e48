import { expect, test } from "vitest";
import { toRaw } from "./system-calls";
import { fitsWindows, looksLikeShortName } from "./windows-names";

test.each([
  "a:b",
  "a\\b",
  "a?",
  "a./b",
  "a ",
  "a\x01",
  "nul",
  "d/AUX.c",
  "com1 .txt",
  "COM¹",
  "lpt³.x",
  "CONIN$",
  "conout$/x",
])("Windows cannot hold %j", (path) => expect(fitsWindows(toRaw(path))).toBe(false));

test.each(["a b", ".a", "console.js", "null", "com10", "icon/con-x", "Zürich", "com⁴"])(
  "Windows can hold %j",
  (path) => expect(fitsWindows(toRaw(path))).toBe(true),
);

test("Windows cannot hold a name that is not UTF-8", () => expect(fitsWindows("caf\xe9")).toBe(false));

test.each([
  ["n", 255],
  ["ü", 255],
  ["😀", 127],
])("Windows can hold a name of %j at most %d times", (character, most) => {
  const fits = (count) => fitsWindows(toRaw(`d/${character.repeat(count)}/x`));
  expect([fits(most), fits(most + 1)]).toEqual([true, false]);
});

test.each(["PROGRA~1", "d/main~1.js", "ab12c~10.txt/x", "a~1"])("%j may be a short name", (path) =>
  expect(looksLikeShortName(path)).toBe(true),
);

test.each(["main~31ecd969.js", "vendors~1.js", "main~1.json", "a~1.b.c", "a~b", "~1", "main~1x"])(
  "%j is no short name",
  (path) => expect(looksLikeShortName(path)).toBe(false),
);
