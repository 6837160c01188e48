import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasTerminal, ROOT, run, runOnTerminal, start } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { fossil, hasFossil } from "../../../../tests/tools/fossil";
import { fossilServer, LOGIN, mockServer, withLogin } from "../../../../tests/tools/fossil-server";
import { hasSignals } from "../../../../tests/tools/system";

function project() {
  const folder = folderWith();
  mkdirSync(folder.path("docs"));
  folder.write("docs/a", "one");
  expect(run(folder, "repo init a.fossil --user tester").status).toBe(0);
  return folder;
}

test.skipIf(!hasTerminal)("on a terminal, commit counts the files that it adds, changes and removes", () => {
  const folder = project();
  run(folder, "repo commit a.fossil docs -m First");
  folder.write("docs/a", "two");
  folder.write("docs/b", "new");
  expect(runOnTerminal(folder, "repo commit a.fossil docs -m Second").screen).toContain(
    "Files added: 1, changed: 1, removed: 0",
  );
});

test("init, commit and tag make a history that log shows", () => {
  const folder = project();
  const { out } = run(folder, "repo commit a.fossil docs -m First --branch side --tag v1 --tag v2");
  expect(out).toMatch(/^[0-9a-f]{64}\n$/);
  expect(run(folder, "repo tag a.fossil v3 side").status).toBe(0);
  expect(run(folder, "repo log a.fossil v3 -n 1").out).toMatch(`${out.slice(0, 10)} `);
  expect(run(folder, "repo log a.fossil -n 1").out).toContain("tester [side, v1, v2, v3] First");
  expect(run(folder, "repo commit a.fossil docs -m Again --branch side")).toMatchObject({
    status: 1,
    err: expect.stringContaining("Nothing has changed"),
  });
});

test.each([
  ["repo init a.fossil", 2, /a.fossil: already exists. Choose another name/],
  ["repo init missing/a.fossil", 2, /missing\/a.fossil: no such file/],
  ["repo commit a.fossil missing -m One", 2, /missing: no such file/],
  ["repo tag a.fossil v1 nonsense", 1, /nonsense/],
  ["repo http://ada:hunter2@127.0.0.1/", 2, /'http:..ada:\*\*\*@127.0.0.1.'/],
  ["repo commit a.fossil http://ada:hunter2@127.0.0.1/ -m One", 2, /ada:\*\*\*@127.0.0.1.: no such file/],
  ["repo pull a.fossil", 2, /remembers no address/],
  [
    "repo pull http://ada:hunter2@127.0.0.1/",
    2,
    /^fossildelta: REPO must be a file, not a URL. Check the order of the arguments.\n$/,
  ],
])("%s exits %d", (line, status, message) => {
  expect(run(project(), line)).toMatchObject({ status, out: "", err: expect.stringMatching(message) });
});

test("a server's words stay text, and a failed clone leaves no file", async () => {
  const folder = folderWith();
  const url = await mockServer((_, response) =>
    response.writeHead(200, { "content-type": "application/x-fossil-debug" }).end("error \x1b[2J\x9b\n"),
  );
  const child = start(folder, `repo clone ${url} a.fossil`);
  const [said, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
  expect([status, `${said}`]).toEqual([
    1,
    expect.stringMatching(/^fossildelta: a.fossil: The server reports "\\u001b\[2J\\u009b"\.\n$/),
  ]);
  expect(folder.names()).toEqual([]);
});

test.skipIf(!hasSignals)("an interrupted clone leaves no file", async () => {
  const folder = folderWith();
  const url = await mockServer(() => child.kill("SIGINT"));
  const child = start(folder, `repo clone ${url} a.fossil`);
  expect([await once(child, "close"), folder.names()]).toEqual([[null, "SIGINT"], []]);
});

describe.skipIf(!hasFossil)("with fossil server", () => {
  test("clone, push and pull, with the password from the URL or the environment", async () => {
    const folder = project();
    const url = await fossilServer(folder, "a.fossil");
    const withPassword = (password) => ({ env: { ...process.env, FOSSILDELTA_PASSWORD: password } });
    expect(run(folder, `repo clone ${withLogin(url)} b.fossil`, withPassword("unused")).status).toBe(0);
    const { out: hash } = run(folder, "repo commit b.fossil docs -m First");
    expect(run(folder, "repo push b.fossil")).toMatchObject({
      status: 1,
      err: expect.stringContaining("Give a password"),
    });
    expect(run(folder, "repo push b.fossil", withPassword("hunter2"))).toMatchObject({
      status: 1,
      err: expect.not.stringContaining("hunter2"),
    });
    expect(run(folder, "repo push b.fossil", withPassword(LOGIN.password)).status).toBe(0);
    expect(run(folder, "repo resolve a.fossil").out).toBe(hash);
    fossil(folder, ["wiki", "create", "Page", "-R", "a.fossil"], { input: "Text" });
    expect(run(folder, "repo sync b.fossil")).toMatchObject({
      status: 0,
      err: expect.stringContaining("fossil rebuild"),
    });
  });

  test.skipIf(!hasTerminal)("a terminal is asked for the password, and does not show it", async () => {
    const folder = project();
    const url = await fossilServer(folder, "a.fossil");
    run(folder, `repo clone ${url.replace("//", "//ada@")} b.fossil`);
    run(folder, "repo commit b.fossil docs -m First");
    const line = `"${process.execPath}" "${ROOT}apps/cli/dist/main.cjs" repo push b.fossil`;
    const child = spawn("script", ["-qec", line, "/dev/null"], { cwd: folder.root });
    let screen = "";
    child.stdout.on("data", (text) => {
      screen += text;
      if (screen.endsWith("Password for ada: ")) child.stdin.write(`${LOGIN.password}\r`);
    });
    expect([(await once(child, "close"))[0], screen.includes("s3cr"), screen]).toEqual([
      0,
      false,
      expect.stringContaining("sent: 2"),
    ]);
  });
});
