import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { createDelta } from "@fossildelta/engine";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith } from "../../../../tests/tools/folder";
import { mockServer } from "../../../../tests/tools/fossil-server";
import { coded } from "../../../../tests/tools/new-repository";
import { sealed } from "../../../../tests/tools/tamper";
import { cloneRepository, createRepository } from "../index";

const sha3 = (text) => createHash("sha3-256").update(text).digest("hex");
const PLAIN = { "content-type": "application/x-fossil-uncompressed" };
const PROJECT = `push x ${"c0de".repeat(10)}\n`;
const HASH = sha3("text");

const plain = (cards) => (response) => response.writeHead(200, PLAIN).end(cards);
const framed = (size, content, cut) => (response) => {
  const head = Buffer.alloc(4);
  head.writeUInt32BE(size);
  response
    .writeHead(200, { "content-type": "application/x-fossil" })
    .end(Buffer.concat([head, deflateSync(content)]).subarray(0, cut));
};
let names = 0;

afterEach(() => vi.useRealTimers());

test.each([
  [
    "an HTML page",
    "BAD_REPLY",
    (response) => response.writeHead(200, { "content-type": "text/html" }).end("<p>Hello"),
  ],
  ["HTML under Fossil's type", "BAD_REPLY", plain("<p>Hello</p>\n")],
  ["status 404", "BAD_REPLY", (response) => response.writeHead(404).end()],
  ["status 401", "NOT_AUTHORIZED", (response) => response.writeHead(401).end()],
  ["status 502", "SERVER_ERROR", (response) => response.writeHead(502).end()],
  ["an error card", "SERVER_ERROR", plain("error database\\sis\\slocked\n")],
  ["an empty reply", "BAD_REPLY", plain("")],
  ["a cut card", "BAD_REPLY", plain(`igot ${HASH}`)],
  ["a cut artifact", "BAD_REPLY", plain(`file ${HASH} 4\nte`)],
  ["cut zlib data", "BAD_REPLY", framed(100, "#".repeat(100), 9)],
  [
    "a cut connection",
    "NETWORK_ERROR",
    (response) =>
      response.writeHead(200, { ...PLAIN, "content-length": 99 }).write("# ", () => response.destroy()),
  ],
  ["a wrong artifact", "HASH_MISMATCH", plain(`file ${HASH} 4\ntest${PROJECT}clone_seqno 0\n`)],
  ["a reply that declares too much", "REPLY_TOO_LARGE", framed(2 ** 28 + 1, "#\n")],
  ["a reply that inflates past its size", "REPLY_TOO_LARGE", framed(100, Buffer.alloc(1e7))],
  [
    "a delta for a huge artifact",
    "REPLY_TOO_LARGE",
    plain(`file ${HASH} ${sha3("")} 7\n3~~~~~\n${PROJECT}clone_seqno 0\n`),
  ],
  [
    "rounds without end",
    "BAD_REPLY",
    (response) => plain(`${PROJECT}igot ${sha3(`${names++}`)}\nclone_seqno ${names}\n`)(response),
  ],
  ["redirects without end", "BAD_REPLY", (response) => response.writeHead(307, { location: "/again" }).end()],
  [
    "a redirect to a file",
    "BAD_REPLY",
    (response) => response.writeHead(301, { location: "file:///a" }).end(),
  ],
])("%s is %s, and leaves no clone and a sound repository", async (_, code, answer) => {
  const url = await mockServer((_request, response) => answer(response));
  const folder = folderWith();
  await expect(cloneRepository(url, folder.path("a.fossil"))).rejects.toThrow(coded(code));
  expect(folder.names()).toEqual([]);
  const repository = createRepository(folder.path("a.fossil"));
  await expect(repository.pull(url)).rejects.toThrow(coded(code));
  expect(repository.verify()).toMatchObject({ artifacts: 1, faults: [] });
  await expect(repository.pull()).rejects.toThrow(coded("BAD_URL"));
});

test("a reply without end is refused at the limit", { tags: ["slow"] }, async () => {
  const chunk = Buffer.alloc(2 ** 20, "\n");
  const url = await mockServer((_, response) =>
    response
      .writeHead(200, PLAIN)
      .on("drain", () => response.write(chunk))
      .write(chunk),
  );
  await expect(cloneRepository(url, folderWith().path("a"))).rejects.toThrow(coded("REPLY_TOO_LARGE"));
});

test.each([
  ["says nothing", () => new Promise(() => {})],
  [
    "sends a byte a second",
    async () => {
      const pull = (controller) =>
        new Promise((done) => setTimeout(() => done(controller.enqueue(Uint8Array.of(10))), 1000));
      return new Response(new ReadableStream({ pull }), { headers: PLAIN });
    },
  ],
])("a server that %s is given up after a minute", async (_, fetch) => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const outcome = vi.fn();
  cloneRepository("http://127.0.0.1/", folderWith().path("a"), { fetch }).catch(outcome);
  await vi.advanceTimersByTimeAsync(59_000);
  expect(outcome).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(2000);
  expect(outcome).toHaveBeenCalledWith(coded("TIMED_OUT"));
});

test("an abort removes the unfinished clone at once", async () => {
  const folder = folderWith();
  const controller = new AbortController();
  const clone = cloneRepository(await mockServer(() => {}), folder.path("a"), { signal: controller.signal });
  controller.abort(new Error("Enough"));
  expect(folder.names()).toEqual([]);
  await expect(clone).rejects.toThrow("Enough");
});

test("a delta waits for its source, which is asked for; a private artifact is not kept", async () => {
  const [source, target] = ["one two three four five six", "one two three four five six seven"];
  const delta = Buffer.from(createDelta(Buffer.from(source), Buffer.from(target)));
  const replies = [
    `file ${sha3(target)} ${sha3(source)} ${delta.length}\n${delta}private\nfile ${HASH} 4\ntextigot ${sha3("x")} 1\n`,
    `file ${sha3(source)} ${source.length}\n${source}`,
  ];
  const url = await mockServer((_, response) => plain(replies.shift())(response));
  const repository = createRepository(folderWith().path("a.fossil"));
  expect(await repository.pull(url)).toMatchObject({ received: 2 });
  expect([`${Buffer.from(repository.readArtifact(sha3(target)))}`, repository.verify().phantoms]).toEqual([
    target,
    0,
  ]);
});

test("what came before a wrong artifact is kept, and the next pull says that it needs a rebuild", async () => {
  const page = `${sealed("D 2020-01-01T00:00:00\nL Page\nU ada\nW 4\ntext\n")}`;
  const replies = [`file ${sha3(page)} ${page.length}\n${page}file ${HASH} 4\ntest`, "#\n", "#\n"];
  const url = await mockServer((_, response) => plain(replies.shift())(response));
  const repository = createRepository(folderWith().path("a.fossil"));
  await expect(repository.pull(url)).rejects.toThrow(coded("HASH_MISMATCH"));
  expect(repository.readArtifact(sha3(page))).toHaveLength(page.length);
  expect([await repository.pull(url), await repository.pull(url)]).toMatchObject([
    { needsRebuild: true },
    { needsRebuild: false },
  ]);
});

test("HTTPS is never redirected to HTTP", async () => {
  const fetch = vi.fn(
    async () => new Response(null, { status: 302, headers: { location: "http://127.0.0.1/" } }),
  );
  await expect(cloneRepository("https://127.0.0.1/", folderWith().path("a"), { fetch })).rejects.toThrow(
    coded("BAD_REPLY"),
  );
  expect(fetch).toHaveBeenCalledTimes(1);
});

test.each([
  "ada:hunter2@host",
  "ssh://ada:hunter2@127.0.0.1/",
  "http://ada:hunter2@",
  "http://ada:12/hunter2@127.0.0.1/",
  "http://ada:hunter2%@127.0.0.1/",
])("%s is refused without a word of its password", async (url) => {
  const fetch = vi.fn();
  const error = await cloneRepository(url, folderWith().path("a"), { fetch }).catch((thrown) => thrown);
  expect([
    error.code,
    `${error.stack}${JSON.stringify(error)}`.includes("hunter2"),
    fetch.mock.calls,
  ]).toEqual(["BAD_URL", false, []]);
});

test("an abort in the last call of onProgress fails the clone with its reason", async () => {
  const folder = folderWith();
  const controller = new AbortController();
  const url = await mockServer((_, response) => plain(`${PROJECT}clone_seqno 0\n`)(response));
  const options = { signal: controller.signal, onProgress: () => controller.abort(new Error("Enough")) };
  await expect(cloneRepository(url, folder.path("a"), options)).rejects.toThrow("Enough");
  expect(folder.names()).toEqual([]);
});

test.each(["refused", undefined])(
  "a fetch that fails with %s is a NETWORK_ERROR that says so",
  async (reason) => {
    const clone = cloneRepository("http://127.0.0.1/", folderWith().path("a"), {
      fetch: () => Promise.reject(reason),
    });
    await expect(clone).rejects.toMatchObject({
      code: "NETWORK_ERROR",
      message: expect.stringContaining(`${reason}`),
    });
  },
);

test.each(["user", "password"])("a %s with a lone surrogate is INVALID_TEXT", async (name) => {
  const options = { [name]: "\ud800", fetch: vi.fn() };
  await expect(cloneRepository("http://127.0.0.1/", folderWith().path("a"), options)).rejects.toThrow(
    coded("INVALID_TEXT"),
  );
});

test("a file that only resembles a manifest leaves no name to ask for, which a server would refuse", () => {
  const repository = createRepository(folderWith().path("a.fossil"));
  const content = sealed(`C Pick\nD 2020-01-01T00:00:00\nQ +${"a".repeat(41)}\nU ada\n`);
  repository.commit({ files: { content }, comment: "Add" });
  expect(repository.verify()).toMatchObject({ checkins: 2, phantoms: 0, faults: [] });
});
