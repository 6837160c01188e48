import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Centrifuge } from "centrifuge";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import WebSocket, { WebSocketServer } from "ws";
import { createStringDelta } from "../packages/engine/dist/index.js";
import { LEVELS } from "./tools/backends";
import { hasChromium, serve, visit } from "./tools/chromium";
import { ROOT } from "./tools/command";
import { folderWith } from "./tools/folder";

const LOOPBACK = { host: "127.0.0.1", port: 0 };
const stateAt = (tick) => ({
  tick,
  players: Array.from({ length: 20 }, (_, id) => ({
    name: `Zoë 🟢 ${id}`,
    x: 500 + (id === tick % 20),
    y: 500 - tick,
  })),
});

async function addressOf(server) {
  onTestFinished(() => {
    for (const socket of server.clients) socket.terminate();
    server.close();
  });
  await once(server, "listening");
  return `ws://127.0.0.1:${server.address().port}`;
}

test.skipIf(!hasChromium)(
  "the guide's server and page get over dropped messages and a lost connection",
  async () => {
    const [serverCode, pageCode] = readFileSync(`${ROOT}docs/guides/syncing-state.md`, "utf8").match(
      /(?<=```javascript\n).*?(?=```)/gs,
    );
    const bundle = (contents, options) =>
      buildSync({
        stdin: { contents, resolveDir: `${ROOT}apps/cli` },
        bundle: true,
        write: false,
        ...options,
      }).outputFiles[0].text;
    const folder = folderWith({
      "server.cjs": bundle(serverCode, { platform: "node" }),
      "index.html": `<script>${bundle(pageCode, { globalName: "guide" })}</script>`,
    });
    const { server, publish } = createRequire(import.meta.url)(folder.path("server.cjs")).serveState(
      LOOPBACK,
      stateAt(0),
    );
    const signs = [];
    let drops = false;
    server.prependListener("connection", (socket) => {
      const send = socket.send.bind(socket);
      socket.send = (message) => drops || (signs.push(message[0]) && send(message));
    });
    const url = await addressOf(server);
    const { page, errors } = await visit(await serve(folder.root));
    await page.evaluate((url) => {
      globalThis.shown = [];
      guide.followState(url, (state) => shown.push(state));
    }, url);

    const ticks = [0, 1, 2, 5, 6, 8, 9];
    for (let tick = 0; tick <= 9; tick++) {
      drops = tick === 3 || tick === 4;
      if (tick === 7) for (const socket of server.clients) socket.terminate();
      if (tick > 0) publish(stateAt(tick));
      if (ticks.includes(tick)) await page.waitForFunction((tick) => shown.at(-1)?.tick === tick, tick);
    }
    expect([await page.evaluate(() => shown), errors]).toEqual([ticks.map(stateAt), []]);
    expect(signs.join("")).toMatch(/^!\+\+\+!\+{1,3}!\+$/);
  },
);

test.each(LEVELS)("npm centrifuge applies our plain deltas of level %s", async (level) => {
  const states = [0, 1, 2, 30].map(stateAt);
  const texts = states.map((state) => JSON.stringify(state));
  // As much of Centrifugo's JSON protocol as one subscription needs.
  const server = new WebSocketServer(LOOPBACK).on("connection", (socket) => {
    const send = (reply) => socket.send(JSON.stringify(reply));
    socket.on("message", (lines) => {
      for (const { id, connect } of `${lines}`
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line))) {
        send(connect ? { id, connect: { client: "test" } } : { id, subscribe: { delta: true } });
        for (const [index, text] of connect ? [] : texts.entries()) {
          const pub = index
            ? { delta: true, data: createStringDelta(texts[index - 1], text, { level }) }
            : { data: text };
          send({ push: { channel: "game", pub } });
        }
      }
    });
  });
  const client = new Centrifuge(await addressOf(server), { websocket: WebSocket });
  onTestFinished(() => client.disconnect());
  const received = [];
  client
    .newSubscription("game", { delta: "fossil" })
    .on("publication", ({ data }) => received.push(data))
    .subscribe();
  client.connect();
  await expect.poll(() => received, { timeout: 20_000 }).toEqual(states);
});
