import { createDelta, createStringDelta } from "@fossildelta/engine";
import { describe, expect, test } from "vitest";
import { expectBytes, noise } from "../../../../tests/tools/bytes";
import { run, shell } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { hasShell } from "../../../../tests/tools/system";

const source = "The first line stays as it is.\nThe second line does too.\n";
const target = `${source}A third\nand a fourth are new, café.\n`;
const delta = createStringDelta(source, target);
const crlf = (text) => text.replaceAll("\n", "\r\n");
const files = { old: source, new: target, delta, back: createStringDelta(target, source) };

describe.each([
  ["CRLF", crlf(delta)],
  ["byte order mark", `\ufeff${delta}`],
  ["UTF-16", Buffer.from(`\ufeff${crlf(delta)}`, "utf16le")],
])("%s", (cause, mangled) => {
  test.each(["apply old X", "apply new back X", "verify old X new", "compose X back", "inspect X"])(
    "%s works as with the clean delta, and says so once",
    (line) => {
      const folder = folderWith({ ...files, mangled });
      const { status, out, err } = run(folder, line.replace("X", "mangled"));
      expect([status, out]).toEqual([0, run(folder, line.replace("X", "delta")).out]);
      expect(err).toMatch(new RegExp(`^fossildelta: mangled: .*${cause}.*undone\\.\\n$`));
    },
  );
});

test.each([
  ["apply delta old", /swapped/],
  ["apply new twice", /already been applied/],
  ["verify windows delta", /source has CRLF line ends/],
  ["apply old wrapped", /base64/],
  ["compose wrapped back", /base64/],
  ["inspect delta --source windows", /source has CRLF line ends/],
])("%s is explained", (line, cause) => {
  const twice = createStringDelta(`A heading.\n${source}`, target);
  const folder = folderWith({
    ...files,
    twice,
    windows: crlf(source),
    wrapped: Buffer.from(delta).toString("base64"),
  });
  expect(run(folder, line)).toMatchObject({ status: 1, err: expect.stringMatching(cause) });
});

test("a source too large to hold is still known as the target", () => {
  const before = noise(40_000_000);
  const after = before.subarray(3);
  const folder = folderWith({ after, delta: createDelta(before, after) });
  expect(run(folder, "apply after delta").err).toMatch(/already been applied/);
});

test("sources and targets are never reinterpreted", () => {
  const folder = folderWith({ old: `\ufeff${crlf(source)}`, new: Buffer.from(`\ufeff${target}`, "utf16le") });
  run(folder, "create old new -o delta");
  expect(run(folder, "apply old delta")).toMatchObject({ bytes: folder.read("new"), err: "" });
});

test("a delta that fails late and is then mended gives its target once, to and from a pipe", () => {
  const long = "Ten bytes\n".repeat(1_000_000);
  const recoded = Buffer.from(createStringDelta(long, `${long}café`)).toString("latin1");
  const folder = folderWith({ old: long, new: `${long}café`, recoded });
  const line =
    "fossildelta apply old recoded -o /dev/fd/3 3>&1 | cmp - new && cat new | fossildelta verify old recoded -";
  if (hasShell) expect(shell(folder, line).status).toBe(0);
  expectBytes(run(folder, "apply old recoded").bytes, folder.read("new"));
  expect(run(folder, "verify old recoded -", { input: folder.read("new") }).status).toBe(0);
  expect(run(folder, "inspect recoded --source recoded").err).not.toContain("CRLF");
});
