// Creates, shows and applies a delta between the two sample files, through the real command.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { builtApp } from "./built-app.js";

const main = builtApp("cli");
const folder = mkdtempSync(join(tmpdir(), "fossildelta-demo-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
cpSync(new URL("../samples", import.meta.url), folder, { recursive: true });
const read = (name) => readFileSync(join(folder, name));

function run(line, expected = 0) {
  console.log(`\n$ fossildelta ${line}`);
  const { status } = spawnSync(process.execPath, [main, ...line.split(" ")], {
    cwd: folder,
    stdio: "inherit",
  });
  if (status !== expected) process.exit(1);
}

run("create timetable-v1.json timetable-v2.json -o v2.delta");
console.log(`\n$ cat v2.delta\n${read("v2.delta")}`);
run("inspect v2.delta --source timetable-v1.json");
run("diff timetable-v1.json timetable-v2.json", 1);
run("apply timetable-v1.json v2.delta -o rebuilt.json");
if (!read("rebuilt.json").equals(read("timetable-v2.json"))) throw new Error("The rebuilt file differs.");
console.log(
  `\nrebuilt.json equals timetable-v2.json: ${read("rebuilt.json").length} bytes from a delta of ${read("v2.delta").length}.`,
);
