import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import { fossil } from "./fossil";
import { isRoot } from "./system";

/** Answers HTTP on the loopback address until the test ends. `answer` also gets the request's whole body. */
export async function mockServer(answer) {
  const server = createServer(async (request, response) => {
    response.on("error", () => {});
    answer(request, response, Buffer.concat(await request.toArray()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Runs `fossil server` on the loopback address until the test ends. The user `ada` has the password `s3cr@t/é`. */
export async function fossilServer(folder, name, settings = {}) {
  const sql = Object.entries(settings).map(
    ([key, value]) => `REPLACE INTO config VALUES ('${key}', ${value}, 0);`,
  );
  fossil(folder, ["sql", "-R", name, `DELETE FROM user WHERE login = 'ada'; ${sql.join("")}`]);
  fossil(folder, ["user", "new", "ada", "", LOGIN.password, "-R", name]);
  fossil(folder, ["user", "capabilities", "ada", "gio", "-R", name]);
  // Only root is put in a jail, and Fossil for Windows does not know the flag.
  const flags = isRoot ? ["--nojail"] : [];
  const child = spawn("fossil", ["server", "--localhost", ...flags, "--port", `${await freePort()}`, name], {
    cwd: folder.root,
    env: { ...process.env, FOSSIL_HOME: folder.root },
    stdio: ["ignore", "pipe", "ignore"],
  });
  onTestFinished(() => void child.kill());
  // On Windows, other lines come before the one that names the port.
  for await (const [text] of on(child.stdout, "data")) {
    const [, port] = /port (\d+)/.exec(text) ?? [];
    if (port) return `http://127.0.0.1:${port}/`;
  }
}

export const LOGIN = { user: "ada", password: "s3cr@t/é" };
export const withLogin = (url) => url.replace("//", `//ada:${encodeURIComponent(LOGIN.password)}@`);

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}
