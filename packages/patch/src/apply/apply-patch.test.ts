import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { coded, collect, expectBytes, join, latin1, noise, streamOf } from "../../../../tests/tools/bytes";
import { framed, payloadOf } from "../../../../tests/tools/patch-frames";
import { programPair } from "../../../../tests/tools/programs";
import { applyPatch, applyPatchStream, createPatch, describePatch } from "../index";

const [source, target] = programPair("x86-64", 20);
const patch = await createPatch(source, target);
const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const codeOf = (promise) =>
  promise.then(
    () => "accepted",
    (error) => error.code,
  );

/** The code that bytes and streams both give. */
async function faultOf(given, from = source, options = {}) {
  const code = await codeOf(applyPatch(from, given, options));
  expect(await codeOf(collect(applyPatchStream(from, streamOf(Uint8Array.from(given), 50), options)))).toBe(
    code,
  );
  return code;
}

test("a wrong source is told the size and the hash that are needed", async () => {
  const wrong = source.with(9, source[9] ^ 1);
  expect(await faultOf(patch, wrong)).toBe("WRONG_SOURCE");
  await expect(applyPatch(wrong, patch)).rejects.toThrow(
    `${source.length} bytes with SHA-256 ${sha256(source)}`,
  );
  await expect(applyPatchStream(wrong, patch).getReader().read()).rejects.toEqual(coded("WRONG_SOURCE"));
  expect(await faultOf(patch, target)).toBe("ALREADY_APPLIED");
});

test("every cut is TRUNCATED, and every changed byte is damage", async () => {
  for (let at = 0; at < patch.length; at++) {
    expect(await faultOf(patch.subarray(0, at))).toBe("TRUNCATED");
    expect(await faultOf(patch.with(at, patch[at] ^ (1 << (at % 8))))).toBe(
      at < 3 ? "NOT_A_PATCH" : "PATCH_DAMAGED",
    );
  }
  expect(await faultOf(join(patch, [10]))).toBe("TRAILING_DATA");
});

test("a newer version and a delta are named as such", async () => {
  expect(await faultOf(framed(payloadOf(patch).with(0, 2)))).toBe("UNSUPPORTED_VERSION");
  await expect(applyPatch(source, latin1("1\n1:a1X0000;"))).rejects.toThrow(/Fossil delta, not a patch/);
});

test("frames may be cut anywhere", async () => {
  expectBytes(await applyPatch(source, framed(payloadOf(patch), 3)), target);
});

test("a result with another hash is refused, and a stream keeps its end back", async () => {
  const payload = payloadOf(patch);
  payload[60] ^= 1;
  expect(await faultOf(framed(payload))).toBe("PATCH_DAMAGED");
  await expect(applyPatchStream(source, framed(payload)).getReader().read()).rejects.toEqual(
    coded("PATCH_DAMAGED"),
  );
});

test("maxTargetSize is checked on the header alone", async () => {
  expect(await faultOf(patch.subarray(0, 100), source, { maxTargetSize: target.length - 1 })).toBe(
    "TOO_LARGE",
  );
  expect(await faultOf(patch, source, { maxTargetSize: target.length })).toBe("accepted");
});

test("a stream gives its first bytes before the patch has arrived", async () => {
  const long = noise(400_000, 1, 100);
  const bytes = await createPatch([], long);
  const stalled = new ReadableStream({
    start: (controller) => controller.enqueue(bytes.subarray(0, 140_000)),
  });
  const reader = applyPatchStream(new Blob([]), stalled).getReader();
  const { value } = await reader.read();
  expectBytes(value, long.subarray(0, Math.max(value.length, 1)));
  await reader.cancel();
});

test("a source in shared memory is hashed too", async () => {
  const shared = new Uint8Array(new SharedArrayBuffer(source.length));
  shared.set(source);
  expectBytes(await applyPatch(shared, patch), target);
});

test("describePatch reads the first 100 bytes, or accounts for all of them", () => {
  const [from, to] = [source, target].map((bytes) => ({ size: bytes.length, sha256: sha256(bytes) }));
  expect(describePatch(patch.subarray(0, 100))).toEqual({
    kind: "file",
    version: 1,
    source: from,
    target: to,
  });
  const { bytes } = describePatch(patch, { contents: true });
  expect(Object.values(bytes).reduce((sum, part) => sum + part)).toBe(patch.length);
  expect(bytes.framing).toBeLessThan(40);
  expect(() => describePatch(patch.subarray(0, -1), { contents: true })).toThrow(coded("TRUNCATED"));
});

test("a folder over the format's limit is refused by its header", () => {
  const hash = new Uint8Array(32);
  const withSize = (lowest) => framed(join([1, 1, 0], hash, [lowest, 128, 128, 128, 128, 2], hash));
  expect(describePatch(withSize(128)).target.size).toBe(2 ** 36);
  expect(() => describePatch(withSize(129))).toThrow(coded("PATCH_DAMAGED"));
});
