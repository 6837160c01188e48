import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { expect } from "vitest";
import { ROOT } from "../tools/command";
import { invocation, pack, projectWith } from "../tools/install";

/** These keep the tools off the network. Wrangler looks for a newer version of itself when it prints its banner. */
const QUIET = {
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
  NO_UPDATE_NOTIFIER: "1",
  NO_COLOR: "1",
  WRANGLER_HIDE_BANNER: "true",
  WRANGLER_SEND_ERROR_REPORTS: "false",
  WRANGLER_SEND_METRICS: "false",
};

export const PRINT =
  "report().then((result) => console.log(JSON.stringify(result)), (error) => console.log(error.stack));";

/** The report of `program.js` within a runtime's output. */
export const reported = (output) =>
  JSON.parse(/\{"backend".*\}/.exec(output)?.[0] ?? expect.unreachable(output));

/** A project with the packed libraries, `tools` and `program.js`. Its `inNode` is what the program reports in Node. */
export function projectWithProgram(tools) {
  const packed = ["codec", "engine", "inspector", "patch"].map((name) => pack(`packages/${name}`));
  const project = projectWith(...packed, ...tools);
  const env = {
    ...process.env,
    ...QUIET,
    DENO_DIR: project.path(".deno"),
    XDG_CONFIG_HOME: project.path(".config"),
  };
  function run(file, ...args) {
    const { status, stdout, stderr } = spawnSync(
      ...invocation(file, args, { cwd: project.root, env, encoding: "utf8" }),
    );
    expect(status, stdout + stderr).toBe(0);
    return stdout + stderr;
  }
  const tool = (name, ...args) => run(project.path(`node_modules/.bin/${name}`), ...args);
  project.write("package.json", '{ "type": "module" }');
  cpSync(`${ROOT}tests/runtimes/program.js`, project.path("program.js"));
  project.write("main.js", `import { report } from "./program.js"; ${PRINT}`);
  return { ...project, run, tool, inNode: reported(run(process.execPath, "main.js")) };
}
