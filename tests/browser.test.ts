import { createHash } from "node:crypto";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { createPatch } from "../packages/patch/dist/index.js";
import { join, noise } from "./tools/bytes";
import { hasChromium, serve, visit } from "./tools/chromium";
import { ROOT } from "./tools/command";
import { folderWith } from "./tools/folder";
import { programPair } from "./tools/programs";

test.skipIf(!hasChromium)("in Chromium, a target too long for a string is TOO_LARGE", async () => {
  const stdin = { contents: 'export * from "@fossildelta/engine";', resolveDir: `${ROOT}apps/cli` };
  const script = buildSync({ stdin, bundle: true, globalName: "engine", write: false }).outputFiles[0].text;
  const { page } = await visit(await serve(folderWith({ "index.html": `<script>${script}</script>` }).root));
  const outcome = await page.evaluate(() => {
    try {
      // 520 copies of 1 MiB.
      return engine.applyStringDelta("a".repeat(2 ** 20), `WW000\n${"4000@0,".repeat(520)}0;`, {
        verifyChecksum: false,
      }).length;
    } catch (error) {
      return error.code;
    }
  });
  expect(outcome).toBe("TOO_LARGE");
});

test.skipIf(!hasChromium).each([
  ["WebAssembly", {}],
  ["JavaScript", { "content-security-policy": "script-src 'self'" }],
])("in Chromium, %s applies a patch while it is fetched", async (_, headers) => {
  const [source, program] = programPair("arm64", 2000);
  const target = join(program, noise(300_000, 1, 100));
  const stdin = { contents: 'export * from "@fossildelta/patch";', resolveDir: `${ROOT}apps/cli` };
  const folder = folderWith({
    "index.html": '<script src="patch.js"></script>',
    "patch.js": buildSync({ stdin, bundle: true, globalName: "patch", write: false }).outputFiles[0].text,
    source: source,
    update: await createPatch(source, target),
  });
  const { page } = await visit(await serve(folder.root, headers));
  const made = await page.evaluate(async () => {
    const stream = patch.applyPatchStream(await (await fetch("source")).blob(), (await fetch("update")).body);
    return [...new Uint8Array(await crypto.subtle.digest("SHA-1", await new Response(stream).arrayBuffer()))];
  });
  expect(made).toEqual([...createHash("sha1").update(target).digest()]);
});
