// Loaded before the command. It counts the calls that change the disk, and makes the one numbered STEP fail as FAULT
// says. ENDING picks the first call on a path that ends so instead. It lists all the calls in the file TRACE.
const fs = require("node:fs");

const { STEP, ENDING, FAULT, TRACE } = process.env;
const { writeFileSync } = fs;
const CHANGING =
  "mkdirSync renameSync linkSync unlinkSync rmdirSync rmSync symlinkSync chmodSync fchownSync writeFileSync fsyncSync fsync openSync";
const opened = new Map();
const trace = [];
let depth = 0;

for (const name of CHANGING.split(" ")) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (depth === 0 && (name !== "openSync" || args[1] === "wx")) {
      const count = trace.push([
        name.replace("Sync", ""),
        `${opened.get(args[0]) ?? args[0]}`,
        name === "renameSync" || name === "linkSync" ? `${args[1]}` : "",
      ]);
      const isPicked =
        count === Number(STEP) ||
        trace[count - 1].some((path) => ENDING && path.replaceAll("\\", "/").endsWith(ENDING));
      if (isPicked && FAULT === "SIGKILL") process.kill(process.pid, FAULT);
      if (isPicked)
        throw Object.assign(new Error(`${FAULT}: no space left on device`), { code: FAULT, syscall: name });
    }
    depth++;
    try {
      const result = real(...args);
      if (name === "openSync") opened.set(result, args[0]);
      return result;
    } finally {
      depth--;
    }
  };
}
if (TRACE) process.on("exit", () => writeFileSync(TRACE, JSON.stringify(trace)));
