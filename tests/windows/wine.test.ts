// Tests of files in use would prove nothing under a Wine that let them be deleted.
import { copyFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../tools/folder";
import { hasWine, nodeExe, runExe, startExe } from "../tools/wine";

test.skipIf(!hasWine)("Wine locks a running program until it has been killed", async () => {
  const folder = folderWith();
  const options = { cwd: folder.root };
  const remove = () => runExe(nodeExe(), ["-e", "fs.unlinkSync('app.exe')"], options);
  copyFileSync(nodeExe(), folder.path("app.exe"));
  const app = startExe("app.exe", ["-e", "console.log('ready'); setInterval(() => {}, 1000)"], options);
  await app.printed("ready");
  expect(remove().stderr).toContain("EPERM");
  expect((await app.kill()).status).toBe(null);
  expect(remove().status).toBe(0);
});
