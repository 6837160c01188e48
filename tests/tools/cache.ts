import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./command";

const CACHE = join(ROOT, "node_modules", ".cache", "fossildelta");
/** A process id can be used again, so a claim is not believed for longer than any work takes. */
const LONGEST_WORK_MS = 240_000;
const POLL_MS = 100;

/**
 * The path of the cached folder `name`. If it is absent, `fill` is given an empty folder to fill, which is then renamed.
 * The rename alone makes this safe among workers. The claim only spares them from doing the same work twice.
 */
export function cachedFolder(name, fill) {
  const path = join(CACHE, name);
  const claim = `${path}.claim`;
  mkdirSync(CACHE, { recursive: true });
  while (!existsSync(path) && !takeClaim(claim))
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  const draft = `${path}.${process.pid}`;
  try {
    if (existsSync(path)) return path;
    mkdirSync(draft);
    fill(draft);
    if (!existsSync(path)) renameSync(draft, path);
    return path;
  } finally {
    rmSync(draft, { recursive: true, force: true });
    rmSync(claim, { force: true });
  }
}

/** Whether this process should do the work, because nobody has claimed it or its owner is gone. */
function takeClaim(claim) {
  try {
    writeFileSync(claim, `${process.pid}`, { flag: "wx" });
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  try {
    // A claim is empty for a moment after it is made. Signal 0 only asks whether the process exists.
    process.kill(Number(readFileSync(claim, "utf8")) || process.pid, 0);
    return Date.now() - statSync(claim).mtimeMs > LONGEST_WORK_MS;
  } catch (error) {
    return error.code !== "ENOENT";
  }
}
