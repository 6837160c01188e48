import { deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { engines } from "../../../../tests/tools/backends";
import { expectBytes, join, latin1, noise, utf8 } from "../../../../tests/tools/bytes";
import { diagnose } from "../index";

const { createDelta, createStringDelta } = engines.wasm;
const source = "The first line stays as it is.\nThe second line does too.\nAnd so does the third.\n";
const target = source.replace("too.", "too,\nin a café.").replace("third", "last");
const delta = createStringDelta(source, target);
const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test("a sound delta has no diagnosis, with or without its source", () => {
  expect([diagnose(delta), diagnose(delta, source), diagnose(`${delta}\r\n`, source)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test.each([
  ["crlf", crlf(delta)],
  ["crlf", delta.replaceAll("\n", "\r")],
  ["bom", `\ufeff${delta}`],
  ["bom", `\ufeff${crlf(delta)}`],
  ["utf-16", utf16(crlf(delta))],
  ["utf-16", utf16(delta).swap16()],
  ["utf-16", Buffer.from(delta, "utf16le")],
  ["encoding", latin1(delta)],
  ["encoding", delta.normalize("NFD")],
  ["trailing-spaces", delta.replaceAll("\n", "  \n")],
  ["encoding", Buffer.from(delta).toString("latin1")],
  ["base64", Buffer.from(delta).toString("base64").replace(/.{20}/g, "$&\n")],
  ["base64", Buffer.from(delta).toString("base64url")],
  ["hex", `${Buffer.from(delta).toString("hex")}\n`],
  ["json", JSON.stringify(delta)],
])("%s is named and undone (%#)", (cause, mangled) => {
  for (const diagnosis of [diagnose(mangled, source), diagnose(mangled)]) {
    expect(diagnosis.cause).toBe(cause);
    expectBytes(diagnosis.repaired, utf8(delta));
  }
});

test("line ends are undone in a delta between CRLF files too", () => {
  const sound = createStringDelta(crlf(source), crlf(target));
  for (const mangled of [sound.replace(/\r?\n/g, "\r\n"), crlf(sound), sound.replaceAll("\r", "")]) {
    expect(diagnose(mangled, crlf(source))).toMatchObject({ cause: "crlf", repaired: utf8(sound) });
  }
});

test("nothing counts as repaired unless its checksum holds", () => {
  const diagnosis = diagnose(crlf(delta), source.toUpperCase());
  expect(diagnosis).toEqual({
    cause: "crlf",
    message: expect.stringMatching(/CRLF.*wrong source/),
    offset: 2,
  });
});

test("every cut is named as such, with its place", () => {
  for (let length = 0; length < utf8(delta).length; length++) {
    expect(diagnose(utf8(delta).subarray(0, length), source)).toMatchObject({
      cause: "truncated",
      offset: length,
    });
  }
});

test.each([
  ["lossy-text", new TextDecoder().decode(createDelta(noise(0), noise(99)))],
  ["lossy-text", delta.replace("é", "?")],
  ["gzip", gzipSync(delta)],
  ["zlib", deflateSync(delta)],
  ["zlib", join([0, 0, 0, 60], deflateSync(delta))],
  ["zstd", latin1("\x28\xb5\x2f\xfd\x04\x58")],
  ["vcdiff", latin1("\xd6\xc3\xc4\x00\x05")],
  ["bsdiff", latin1("BSDIFF40\x30\0\0\0")],
  ["unified-diff", "--- a\n+++ b\n@@ -1 +1 @@\n-a\n+b\n"],
  ["unified-diff", "diff --git a/x b/x\n"],
  ["not-a-delta", '{"a":1}'],
  ["not-a-delta", utf16("some text, saved by Notepad")],
  ["damaged", delta.replace("@", "#")],
  ["damaged", "B\nB:Test Strong3U9pwb;"],
])("%s is named (%#)", (cause, bytes) => {
  expect(diagnose(bytes, source)).toEqual({ cause, message: expect.any(String), offset: expect.any(Number) });
});

test.each([
  ["swapped", source, delta],
  ["already-applied", delta, target],
  ["source-line-ends", delta, crlf(source)],
  ["source-line-ends", delta, `\ufeff${crlf(source)}`],
  ["source-line-ends", createStringDelta(crlf(source), crlf(target)), source],
  ["source-bom", delta, `\ufeff${source}`],
  ["source-bom", createStringDelta(`\ufeff${source}`, target), source],
  ["wrong-source", delta, source.replace("first", "worst")],
  ["wrong-source", delta, "short"],
])("%s is named (%#)", (cause, given, against) => {
  expect(diagnose(given, against).cause).toBe(cause);
});

test("damage that leaves the sizes right by chance is undone too", () => {
  const sound = createStringDelta("", "Grüße aus Köln, café naïve\nline two\n");
  expect(diagnose(latin1(sound))).toMatchObject({ cause: "encoding", repaired: utf8(sound) });
});
