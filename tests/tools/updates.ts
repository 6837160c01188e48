// Releases of an app, and updates between them that are cut off. The test file must have set up unsteady-disk.ts.
import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { applyPatchFile, createPatchFile, hashFolder } from "../../packages/patch/src/node/index";
import { folderWith } from "./folder";
import { readTree, writeTree } from "./trees";
import { disk, systemFault } from "./unsteady-disk";

export const WORK = ".fossildelta-update";

/** The releases are numbered from 1, and the first is installed in `app`. */
export function releases(...trees) {
  const folder = folderWith();
  const pathOf = (version) => folder.path(`v${version}`);
  for (const [index, tree] of trees.entries()) writeTree(pathOf(index + 1), tree);
  const app = writeTree(folder.path("app"), trees[0]);
  const patches = new Map();
  return {
    folder,
    app,
    out: folder.path("out"),
    tree: (version) => readTree(pathOf(version)),
    hash: async (version) => `sha256:${(await hashFolder(pathOf(version))).sha256}`,
    async patch(from, to, complete = false) {
      const name = `p${from}${to}${complete}`;
      if (!patches.has(name)) {
        await createPatchFile(pathOf(from), pathOf(to), folder.path(name), { complete });
        patches.set(name, folder.read(name));
      }
      return patches.get(name);
    },
    update: (patch, options) => applyPatchFile(app, patch, app, options),
    /** What the app's folder holds, without the work of an update. */
    installed: () =>
      Object.fromEntries(Object.entries(readTree(app)).filter(([path]) => !path.startsWith(WORK))),
    /** Replaces all of the app's files, as an installer does that knows nothing of the work folder. */
    reinstall(version) {
      for (const name of readdirSync(app, "buffer"))
        if (`${name}` !== WORK) rmSync(Buffer.concat([Buffer.from(`${app}/`), name]), { recursive: true });
      writeTree(app, trees[version - 1]);
    },
  };
}

/** Makes the locks in a work folder look like those of a process that has ended. */
function abandonLocks(work) {
  for (const name of existsSync(work) ? readdirSync(work) : []) {
    const ended = name.replace(/^(lock-\w+-\d+)-\w*-/, "$1-ended-");
    if (ended !== name) renameSync(`${work}/${name}`, `${work}/${ended}`);
  }
}

/**
 * Runs an update as if it were killed just before the first change that `isFatal` picks: from then on, nothing that
 * it does reaches the disk. Returns whether that change has come.
 */
export async function killed(work, update, isFatal) {
  let isDead = false;
  disk.before = (call) => {
    isDead ||= call.isChange && isFatal(call);
    if (isDead && call.isChange) throw systemFault("KILLED");
  };
  try {
    await update();
  } catch (error) {
    if (!isDead) throw error;
  } finally {
    disk.before = undefined;
    abandonLocks(work);
  }
  return isDead;
}

/** Picks the call with this number, counted from 1. */
export function callNumber(number) {
  let count = 0;
  return () => ++count === number;
}

/** Picks the first change of a path that ends so. */
export const touching =
  (ending) =>
  ({ paths }) =>
    paths.some((path) => path.endsWith(ending));
