import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "./tools/command";

/** A browser bundle, which fails to build if it reaches a Node module. */
function bundle(contents) {
  const stdin = { contents, resolveDir: `${ROOT}apps/cli` };
  return buildSync({ stdin, bundle: true, minify: true, format: "esm", platform: "browser", write: false })
    .outputFiles[0].text;
}

test.each([
  ["*", 26_500],
  ["{ applyDelta, createDelta }", 20_500],
  ["{ applyDelta }", 5_000],
])("%s of the engine takes at most %d bytes, gzipped", (names, limit) => {
  expect(gzipSync(bundle(`export ${names} from "@fossildelta/engine";`)).length).toBeLessThanOrEqual(limit);
});

test("the sender and the receiver add nothing to a bundle that does not import them", () => {
  const marks = (names) =>
    bundle(`export { ${names} } from "@fossildelta/engine";`).match(
      /getRandomValues|OUT_OF_SYNC|4398046511104/g,
    ) ?? [];
  expect(marks("applyDelta, applyStringDelta, createDelta, createStringDelta")).toEqual([]);
  expect(new Set(marks("DeltaReceiver, DeltaSender")).size).toBe(3);
});

test("the engine runs with no global beyond the language's own", () => {
  const code = bundle(`
    import { applyDelta, createDelta, getBackend } from "@fossildelta/engine";
    report(getBackend(), applyDelta([1, 2], createDelta([1, 2], [1, 2, 3])).join());`);
  const reported = [];
  runInNewContext(code, { report: (...values) => reported.push(...values) });
  expect(reported).toEqual(["wasm", "1,2,3"]);
});

test("applyPatch takes at most 45,000 bytes, gzipped", () => {
  expect(gzipSync(bundle('export { applyPatch } from "@fossildelta/patch";')).length).toBeLessThanOrEqual(
    45_000,
  );
});
