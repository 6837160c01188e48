import { beforeAll, describe, expect, test } from "vitest";
import { expectBytes, join, noise } from "../tools/bytes";
import { pack, projectWith } from "../tools/install";
import { hasWine, runNode, startNode, windowsPath } from "../tools/wine";

const SOURCE = noise(20_000);
/** Line ends and the byte 26 are what a Windows stream in text mode would change. */
const TARGET = join(SOURCE.subarray(0, 9000), [10, 13, 10, 26], SOURCE.subarray(9100));

describe.skipIf(!hasWine)("on Windows", () => {
  let project;
  beforeAll(() => {
    project = projectWith(...["apps/cli", "packages/codec", "packages/engine", "packages/patch"].map(pack));
    project.write("new", TARGET);
  });

  function command(line) {
    const main = windowsPath(project.path("node_modules/@fossildelta/cli/dist/main.cjs"));
    const result = runNode([main, ...line.split(" ")], { cwd: project.root });
    expect(result.status, result.stderr).toBe(0);
    return result;
  }

  test.each(["delta", "patch"])("the packed command creates and applies a %s", (format) => {
    project.write("old", SOURCE);
    command(`create old new --format ${format} -o command.${format}`);
    expectBytes(command(`apply old command.${format}`).bytes, TARGET);
    command(`apply old command.${format} --in-place`);
    expectBytes(project.read("old"), TARGET);
  });

  test.each([
    ["engine", "createDeltaFile", "applyDeltaFile"],
    ["patch", "createPatchFile", "applyPatchFile"],
  ])("the packed %s library updates a file in place", async (library, create, apply) => {
    project.write("old", SOURCE);
    project.write(
      "update.mjs",
      `import { ${create}, ${apply} } from "@fossildelta/${library}/node";
      await ${create}("old", "new", "update");
      await ${apply}("old", "update", "old");
      console.log(process.platform);`,
    );
    const result = await startNode(["update.mjs"], { cwd: project.root }).ended;
    expect(result.status, result.stderr).toBe(0);
    expect(result.stdout).toBe("win32\n");
    expectBytes(project.read("old"), TARGET);
  });
});
