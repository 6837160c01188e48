// Seeded sequences of updates, kills, failing calls, reinstalls, edits and stray files. The oracle knows only which
// releases the folder may be, and which files the user has put there.
import { existsSync, rmSync, utimesSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { hasLinks, hasModes, IS_WINDOWS, tellsCaseApart } from "../../../../../tests/tools/system";
import { NEW_TREE, OLD_TREE, writeTree } from "../../../../../tests/tools/trees";
import { disk, resetDisk, systemFault } from "../../../../../tests/tools/unsteady-disk";
import { callNumber, killed, releases, WORK } from "../../../../../tests/tools/updates";

vi.mock("node:fs", async (original) =>
  (await import("../../../../../tests/tools/unsteady-disk")).intercepted(await original()),
);
afterEach(resetDisk);

const VERSIONS = 4;
const RUNS = Number(process.env.MODEL_RUNS ?? 40);
const version = fc.integer({ min: 1, max: VERSIONS });
const content = fc.constantFrom(
  ...["", "one", "two", "three", {}],
  ...(hasModes ? [{ executable: "one" }] : []),
  ...(hasLinks ? [{ link: "a" }] : []),
);
/** The user's files go into the root and into `data`, which is never anything but a folder. */
const PATHS = ["a", "b", "c", "a/a", "a/b", "b/a", "b/a/a", "data/a", "data/b"];
const withoutClashes = (all) =>
  Object.fromEntries(
    Object.entries(all).filter(([name]) => !Object.keys(all).some((other) => other.startsWith(`${name}/`))),
  );
/** A release spells its names in one way, so that every system can hold it. */
const tree = fc
  .tuple(fc.dictionary(fc.constantFrom(...PATHS), content, { minKeys: 2 }), fc.boolean())
  .map(([all, isUpper]) =>
    Object.fromEntries(
      Object.entries(withoutClashes(all)).map(([path, value]) => [
        isUpper ? path.replace(/^b/, "B") : path,
        value,
      ]),
    ),
  );
const update = fc.record({
  act: fc.constant("update"),
  startsAtTarget: fc.boolean(),
  through: fc.array(version, { minLength: 1, maxLength: 2 }),
  complete: fc.boolean(),
  fault: fc.constantFrom("none", "kill", "kill", "kill", "ENOSPC", "EIO"),
  // Faults are counted from the start, or from the first rename outside the work folder.
  isLate: fc.constantFrom(false, true, true),
  step: fc.integer({ min: 1, max: 60 }),
});
const action = fc.oneof(
  { weight: 8, arbitrary: update },
  fc.record({ act: fc.constant("reinstall"), version }),
  fc.record({ act: fc.constant("stray"), path: fc.constantFrom("log", "data/log") }),
  fc.record({ act: fc.constant("edit"), choice: fc.nat() }),
  fc.record({ act: fc.constant("badPatch") }),
);

class Model {
  /** The releases that the folder may become. There is one, unless a run was killed among its renames. */
  candidates = [1];
  strays = {};
  seen = new Set();

  constructor(trees) {
    this.world = releases(...trees);
    this.work = `${this.world.app}/${WORK}`;
  }

  expected(version) {
    return { ...this.world.tree(version), ...this.strays, ...("data/log" in this.strays && { data: {} }) };
  }

  whichOf(versions) {
    return versions.find((each) => isDeepStrictEqual(this.world.installed(), this.expected(each)));
  }

  expectOneOf(versions) {
    const found = this.whichOf(versions) ?? versions[0];
    expect(this.world.installed()).toEqual(this.expected(found));
    this.candidates = [found];
  }

  async update({ startsAtTarget, through, complete, fault, isLate, step }) {
    // After two kills in a row, the oracle cannot tell which of the updates is the unfinished one.
    if (this.candidates.length > 2) await this.badPatch();
    const before = this.candidates;
    const route = [startsAtTarget ? before.at(-1) : before[0], ...through];
    const target = route.at(-1);
    const chain = [];
    for (const [index, to] of through.entries())
      chain.push(await this.world.patch(route[index], to, complete));
    const options = complete ? { expect: await this.world.hash(target), allowExtraFiles: true } : {};
    const run = () => this.world.update(chain, options);
    const isStep = callNumber(isLate ? 1 + (step % 12) : 2 * step);
    let hasBegun = !isLate;
    const isFaulty = ({ name, paths }) => {
      hasBegun ||= /rename|link|rmdir/.test(name) && paths.some((path) => !path.includes(".fossildelta-"));
      return hasBegun && isStep();
    };
    if (before.length > 1) this.seen.add(`${startsAtTarget ? "forward" : "back"} after a kill`);
    if (fault === "kill") {
      const isDead = await killed(this.work, run, isFaulty);
      const whole = this.whichOf(isDead ? [target, ...before] : [target]);
      this.candidates = whole ? [whole] : [...before, target];
      if (!isDead) this.expectOneOf([target]);
      return;
    }
    let hasFired = false;
    disk.before = (call) => {
      if (
        fault === "none" ||
        (fault === "ENOSPC" && !call.isChange) ||
        call.paths[0]?.startsWith("/proc/") ||
        !isFaulty(call)
      )
        return;
      hasFired = true;
      throw systemFault(fault);
    };
    const error = await run().then(
      () => undefined,
      (thrown) => thrown,
    );
    disk.before = undefined;
    if (!error) this.expectOneOf([target]);
    else if (!hasFired) throw error;
    else if (before.length === 1 || this.whichOf(before)) this.expectOneOf(before);
    if (error && isLate) this.seen.add("failure among the renames");
    if (!hasFired) expect(existsSync(this.work)).toBe(false);
  }

  async badPatch() {
    await expect(this.world.update(Buffer.from("<html>"))).rejects.toMatchObject({ code: "NOT_A_PATCH" });
    if (this.candidates.length > 1) this.seen.add("bad patch after a kill");
    this.expectOneOf(this.candidates);
  }

  reinstall({ version }) {
    if (this.candidates.length > 1) this.seen.add("reinstall after a kill");
    this.world.reinstall(version);
    writeTree(this.world.app, this.strays);
    // The clock of a file system may not have moved since the killed run.
    for (const [path, value] of Object.entries(this.world.installed()))
      if (typeof value === "string" || value.executable)
        utimesSync(`${this.world.app}/${path}`, 1, ++Model.time);
    this.candidates = [version];
  }

  static time = 1;

  stray({ path }) {
    this.strays[path] = "mine";
    writeTree(this.world.app, this.strays);
  }

  async edit({ choice }) {
    const files = Object.entries(this.world.installed()).filter(
      ([path, value]) => typeof value === "string" && !(path in this.strays),
    );
    if (files.length === 0) return;
    if (this.candidates.length > 1) this.seen.add("edit after a kill");
    const [path] = files[choice % files.length];
    writeTree(this.world.app, { [path]: "my own words" });
    const patch = await this.world.patch(this.candidates[0], 1 + (choice % VERSIONS));
    await this.world.update(patch).catch(({ code }) => expect(code).toMatch(/WRONG_SOURCE|ALREADY_APPLIED/));
    const contents = Object.values(this.world.installed());
    expect(contents).toContain("my own words");
    this.reinstall({ version: 1 + (choice % VERSIONS) });
  }
}

test.for([
  ["this disk", () => {}],
  ...(tellsCaseApart && !IS_WINDOWS ? [["a disk that ignores case", () => (disk.foldsNames = true)]] : []),
])(
  "on %s, a folder is always one release, with the user's files",
  { tags: ["slow"], timeout: 3_600_000 },
  async ([, setUp]) => {
    setUp();
    const seen = new Set();
    const trees = fc.array(tree, { minLength: VERSIONS, maxLength: VERSIONS });
    const property = fc.asyncProperty(
      trees,
      fc.array(action, { minLength: 8, maxLength: 16 }),
      async (trees, actions) => {
        const model = new Model(trees);
        for (const each of actions) await model[each.act](each);
        await model.update({ through: [VERSIONS], complete: true, fault: "none" });
        for (const each of model.seen) seen.add(each);
        rmSync(model.world.folder.root, { recursive: true });
      },
    );
    await fc.assert(property, { numRuns: RUNS, endOnFailure: !process.env.SHRINK });
    expect([...seen].sort()).toEqual([
      "back after a kill",
      "bad patch after a kill",
      "edit after a kill",
      "failure among the renames",
      "forward after a kill",
      "reinstall after a kill",
    ]);
  },
);

test.for([
  ["with hard links", () => {}],
  [
    "without hard links",
    ({ name }) => {
      if (name === "linkSync") throw systemFault("EPERM");
    },
  ],
])(
  "%s, an update in which any one call fails is wholly made or wholly undone",
  { tags: ["slow"], timeout: 600_000 },
  async ([, limit]) => {
    const world = releases(OLD_TREE, NEW_TREE);
    const patch = await world.patch(1, 2);
    let undone = 0;
    for (let [step, hasFired] = [1, true]; hasFired; step++) {
      const isStep = callNumber(step);
      let hasMoved = false;
      hasFired = false;
      disk.before = (call) => {
        limit(call);
        if (!(call.isChange || hasMoved) || !isStep()) {
          hasMoved ||= call.name === "renameSync" && !call.paths[0].includes(".fossildelta-");
          return;
        }
        hasFired = true;
        throw systemFault("EIO");
      };
      const reached = await world.update(patch).then(
        () => 2,
        () => 1,
      );
      disk.before = undefined;
      expect(world.installed(), `call ${step}`).toEqual(world.tree(reached));
      if (reached === 1 && hasMoved) undone++;
      if (reached === 2) world.reinstall(1);
    }
    expect(undone).toBeGreaterThan(30);
  },
);
