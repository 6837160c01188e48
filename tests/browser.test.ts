import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { hasChromium, serve, visit } from "../testing/chromium";
import { ROOT } from "../testing/command";
import { folderWith } from "../testing/folder";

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
