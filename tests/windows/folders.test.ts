// Releases are made on this system, and the packed command applies them on Windows.
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, run } from "../tools/command";
import { folderWith } from "../tools/folder";
import { pack, projectWith } from "../tools/install";
import { NEW_TREE, OLD_TREE, readTree, writeTree } from "../tools/trees";
import { hasWine, nodeExe, runExe, runNode, startNode, windowsPath } from "../tools/wine";

const WORK = ".fossildelta-update";
const raw = (name) => Buffer.from(name).toString("latin1");

/** A tree as Windows holds it. Wine makes no links. */
const onWindows = (tree) =>
  Object.fromEntries(Object.entries(tree).map(([path, content]) => [path, content.executable ?? content]));
const withoutLinks = (tree) =>
  Object.fromEntries(
    Object.entries(tree).filter(([path, { link }]) => typeof link !== "string" && !path.includes("\xff")),
  );

describe.skipIf(!hasWine)("on Windows", () => {
  let main;
  beforeAll(() => {
    main = windowsPath(projectWith(pack("apps/cli")).path("node_modules/@fossildelta/cli/dist/main.cjs"));
  });

  /** `p2` is the patch to the second release and `c2` is the complete one, and so on. The first is installed in `app`. */
  function releases(...trees) {
    const folder = folderWith();
    for (const [index, tree] of trees.entries()) {
      writeTree(folder.path(`v${index + 1}`), tree);
      const line = `create v${index} v${index + 1} -o`;
      if (index > 0)
        for (const flags of [`p${index + 1}`, `c${index + 1} --complete`]) run(folder, `${line} ${flags}`);
    }
    writeTree(folder.path("app"), onWindows(trees[0]));
    return {
      ...folder,
      command: (line, options) => runNode([main, ...line.split(" ")], { cwd: folder.root, ...options }),
      hash: (version) => run(folder, `hash v${version}`).out.trim(),
      tree: (name) => onWindows(readTree(folder.path(name))),
    };
  }
  const QUIET = { status: 0, stderr: "" };
  const TOOLS = [
    { a: "a1", same: "same", tool: { executable: "#!" } },
    { a: "a2", same: "same", tool: { executable: "#!" } },
  ];

  test("a complete patch passes verify and expect, though the release has executables", () => {
    const { command, hash, tree, path } = releases(
      { ...withoutLinks(OLD_TREE), ...TOOLS[0], "main~31ecd969.js": "1" },
      { ...withoutLinks(NEW_TREE), ...TOOLS[1], "main~31ecd969.js": "2", [raw("Zürich/€")]: "new" },
    );
    const { ino } = statSync(path("app/tool"));
    expect(command(`apply app c2 -o out --expect ${hash(2)}`)).toMatchObject(QUIET);
    expect(command("verify app c2 out")).toMatchObject(QUIET);
    expect(command(`apply app c2 --in-place --expect ${hash(2)}`)).toMatchObject(QUIET);
    expect(tree("app")).toEqual(tree("v2"));
    expect(tree("out")).toEqual(tree("v2"));
    expect(statSync(path("app/tool")).ino).toBe(ino);
  });

  test("any other patch names the executable bit as a cause", () => {
    const { command, hash } = releases(...TOOLS);
    const cause = expect.stringContaining("Windows has no executable bit");
    expect(command(`apply app p2 --in-place --expect ${hash(2)}`)).toMatchObject({
      status: 1,
      stderr: cause,
    });
    expect(command("apply app p2 -o out")).toMatchObject({ status: 0, stderr: cause });
  });

  test.each([
    ["missing", (path) => rmSync(path("app/same"))],
    ["edited", (path) => writeTree(path("app"), { same: "other words" })],
  ])("no new folder is made if a file that the patch does not list is %s", (_, spoil) => {
    const { command, path } = releases(...TOOLS);
    spoil(path);
    expect(command("apply app p2 -o out").status).toBe(1);
    expect(existsSync(path("out"))).toBe(false);
  });

  test("names change their case, in one patch and over a chain", () => {
    const { command, tree, hash } = releases(
      { "lib/a": "a", "x.js": "x" },
      { "Lib/a": "a" },
      { "Lib/a": "a", "X.js": "y" },
    );
    expect(command(`apply app p2 p3 --in-place --expect ${hash(3)}`)).toMatchObject(QUIET);
    expect(tree("app")).toEqual(tree("v3"));
  });

  test.each(["Lib/b", raw("COM¹"), "CONIN$", "PROGRA~1"])(
    "the name %s is refused before any change",
    (name) => {
      const { command, tree } = releases({ "lib/a": "a" }, { "lib/a": "a", [name]: "b" });
      expect(command("apply app p2 --in-place")).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/collides|not allowed/),
      });
      expect(tree("app")).toEqual(tree("v1"));
    },
  );

  test("a link that the system does not make is an error, and nothing changes", () => {
    const { command, tree } = releases({ a: "1" }, { a: "2", link: { link: "a" } });
    expect(command("apply app p2 --in-place")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('"link"'),
    });
    expect(tree("app")).toEqual(tree("v1"));
  });

  test("a read-only file is replaced, and stays read-only", () => {
    const { command, tree, path } = releases(...TOOLS);
    chmodSync(path("app/a"), 0o444);
    expect(command("apply app c2 -o out")).toMatchObject(QUIET);
    expect(command("apply app c2 --in-place")).toMatchObject(QUIET);
    for (const name of ["app", "out"]) {
      expect(tree(name)).toEqual(tree("v2"));
      expect(statSync(path(`${name}/a`)).mode & 0o222).toBe(0);
    }
  });

  test("-o fills an empty folder, also after a run that was killed", () => {
    const { command, tree, path } = releases(...TOOLS);
    mkdirSync(path("out"));
    const env = {
      NODE_OPTIONS: `--require ${windowsPath(`${ROOT}tests/tools/stop-at-step.cjs`).replaceAll("\\", "/")}`,
    };
    command("apply app c2 -o out\\", { env: { ...env, FAULT: "SIGKILL", ENDING: "out/same" } });
    expect(Object.keys(tree("out"))).toContain(`${WORK}/journal`);
    expect(command("apply app c2 -o out\\")).toMatchObject(QUIET);
    expect(tree("out")).toEqual(tree("v2"));
  });

  test("-o with a slash at its end makes no file", () => {
    const { command, names } = releases(...TOOLS);
    expect(command("create v1/a v2/a -o nodir/").status).toBe(2);
    expect(names()).not.toContain("nodir");
  });

  test.each(["app/gone/deep/file", "app/lib/edited", "app/to-file", `${WORK}/finished`])(
    "a run that is killed at %s is finished by the next",
    (ENDING) => {
      const { command, tree, root } = releases(withoutLinks(OLD_TREE), withoutLinks(NEW_TREE));
      const killer = ["--require", windowsPath(`${ROOT}tests/tools/stop-at-step.cjs`)];
      runNode([...killer, main, "apply", "app", "c2", "--in-place"], {
        cwd: root,
        env: { FAULT: "SIGKILL", ENDING },
      });
      expect(Object.keys(tree("app"))).toContain(`${WORK}/journal`);
      expect(command("apply app c2 --in-place")).toMatchObject(QUIET);
      expect(tree("app")).toEqual(tree("v2"));
    },
  );

  test("files that another program has open are replaced and removed", async () => {
    const { command, tree, root } = releases(
      { a: "a1", gone: "g", m: "m1", z: "z1" },
      { a: "a2", m: "m2", z: "z2" },
    );
    const script =
      'for (const name of ["m", "gone"]) fs.openSync("app/" + name); console.log("open"); setInterval(() => {}, 1000)';
    const holder = startNode(["-e", script], { cwd: root });
    await holder.printed("open");
    expect(command("apply app c2 --in-place")).toMatchObject(QUIET);
    expect(tree("app")).toMatchObject(tree("v2"));
    expect(tree("app")).not.toHaveProperty("gone");
  });

  test("a run that has stalled keeps its lock, and one that is killed does not", async () => {
    const { command, tree, root, path } = releases(...TOOLS);
    const stall =
      'fs.renameSync = () => { fs.writeSync(1, "stalled"); for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); }';
    writeTree(root, { "stall.cjs": `const fs = require("node:fs"); ${stall}` });
    const stalled = startNode(["--require", "./stall.cjs", main, "apply", "app", "c2", "--in-place"], {
      cwd: root,
    });
    await stalled.printed("stalled");
    for (const name of readdirSync(path(`app/${WORK}`))) utimesSync(path(`app/${WORK}/${name}`), 1, 1);
    expect(command("apply app c2 --in-place")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("another run"),
    });
    await stalled.kill();
    expect(command("apply app c2 --in-place")).toMatchObject(QUIET);
    expect(tree("app")).toEqual(tree("v2"));
  });

  test.each([
    ["its folder", "app", "v1 v2", WORK],
    ["its own file", "app/tool.exe", "v1/tool.exe v2/tool.exe", ".fossildelta-old"],
  ])(
    "a running program updates %s, and a later run deletes the old one",
    async (_, place, versions, leftover) => {
      const folder = releases({});
      for (const name of ["app", "v1", "v2"]) cpSync(nodeExe(), folder.path(`${name}/tool.exe`));
      appendFileSync(folder.path("v2/tool.exe"), "more");
      run(folder, `create ${versions} -o change`);
      const line = [main, "apply", place, "change", "--in-place"];
      expect(runExe("app/tool.exe", line, { cwd: folder.root })).toMatchObject(QUIET);
      expect(folder.read("app/tool.exe").equals(folder.read("v2/tool.exe"))).toBe(true);
      expect(readdirSync(folder.path("app")).sort()).toEqual([leftover, "tool.exe"]);
      runNode(line, { cwd: folder.root });
      expect(readdirSync(folder.path("app"))).toEqual(["tool.exe"]);
    },
  );

  test("an error names a path as it was typed, and hides a password in it", () => {
    const { command } = releases({});
    expect(command("hash nope/file").stderr).toBe("fossildelta: nope/file: no such file or directory\n");
    expect(command("hash http://ada:hunter2@127.0.0.1/").stderr).toContain("http://ada:***@");
  });

  test("Ctrl+Break ends a run without a stack trace", () => {
    const { root, names } = releases(...TOOLS);
    writeTree(root, {
      "break.cjs":
        'process.on("newListener", (name) => name === "SIGBREAK" && setImmediate(() => process.emit(name)));',
    });
    const result = runNode(["--require", "./break.cjs", main, "create", "v1/a", "v2/a", "-o", "delta"], {
      cwd: root,
    });
    expect(result).toMatchObject({ status: 149, stderr: "" });
    expect(names().filter((name) => name.startsWith("."))).toEqual([]);
  });
});
