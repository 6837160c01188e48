// A program written against the release fa1637f, whose files lie beside it. Add to it, but never edit it.
// It uses what that release added to dfaf72c. The release wrote every patch, message and repository here, with two
// exceptions: unsafe.bin was put together with its internal writer, and SQL changed one row in each of the repositories
// shunning and old-schema.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { gunzipSync, inflateSync } from "node:zlib";
import * as engine from "@fossildelta/engine";
import * as inspector from "@fossildelta/inspector";
import * as patches from "@fossildelta/patch";
import * as files from "@fossildelta/patch/node";
import * as repositories from "@fossildelta/repository";

/** The path of the command's script. */
const command = process.argv[2];
/** Windows has no executable bit, and makes links only with a privilege. */
const isWindows = process.platform === "win32";
const read = (name: string) => new Uint8Array(fs.readFileSync(name));
const readJson = (name: string) => JSON.parse(fs.readFileSync(name, "utf8"));
const utf8 = (text: string) => new TextEncoder().encode(text);
const hash = (algorithm: string, content: Uint8Array | string) =>
  createHash(algorithm).update(content).digest("hex");
const same = (found: Uint8Array, expected: Uint8Array) =>
  assert.deepEqual(Array.from(found), Array.from(expected));
const coded = (code: patches.DeltaErrorCode) => ({ name: "DeltaError", code });

/** Later releases may add fields, so only those that `expected` has are compared. */
function matches(found: unknown, expected: unknown, place = "result"): void {
  if (typeof expected !== "object" || expected === null) {
    assert.equal(found, expected, `${place} is ${found}, not ${expected}`);
    return;
  }
  const fields = found as Record<string, unknown>;
  if (Array.isArray(expected)) matches(fields.length, expected.length, `${place}.length`);
  for (const [name, value] of Object.entries(expected)) matches(fields[name], value, `${place}.${name}`);
}

/** It does not block, since the command may talk to a server in this process. */
async function run(words: string, status = 0, options: { input?: Uint8Array; env?: object } = {}) {
  const env = { ...process.env, NO_COLOR: undefined, FORCE_COLOR: undefined, ...options.env };
  const child = spawn(process.execPath, [command, ...words.split(" ")], { env });
  child.stdin.end(options.input);
  const [output, errors] = await Promise.all([
    buffer(child.stdout),
    buffer(child.stderr),
    once(child, "close"),
  ]);
  assert.equal(child.exitCode, status, `${words}: status ${child.exitCode}, ${errors}`);
  return output;
}
const printed = async (...args: Parameters<typeof run>) => (await run(...args)).toString();
const json = async (words: string, status = 0) => JSON.parse(await printed(`${words} --json`, status));

const LEVELS: patches.PatchLevel[] = ["default", "max"];
const [source, target, patch] = ["source", "target", "default"].map((part) => read(`file.${part}.bin`));
const expect = `sha256:${hash("sha256", target)}`;
const stopped = { signal: AbortSignal.abort(new Error("Enough")) };
let reports: engine.Progress[] = [];
const job = {
  signal: new AbortController().signal,
  onProgress: (now: engine.Progress) => void reports.push(now),
};

function reportedItsEnd(): void {
  assert.notEqual(reports.length, 0);
  assert.equal(reports.at(-1)?.done, reports.at(-1)?.total);
  reports = [];
}

// The engine.
const delta = engine.createDelta(source, target);
const into = new Uint8Array(target.length + 1);
const intoOptions: engine.ApplyBytesOptions = { into, verifyChecksum: true, maxTargetSize: target.length };
same(engine.applyDelta(source, delta, intoOptions), target);
same(into.subarray(0, -1), target);
const intoBuffer: Buffer = engine.applyDelta(source, delta, { into: Buffer.alloc(target.length) });
same(intoBuffer, target);
assert.throws(() => engine.applyDelta(source, delta, { into: new Uint8Array(1) }), RangeError);
for (const level of ["fast", "default"] as const) {
  const options: engine.PrepareOptions = { level };
  const prepared: engine.PreparedSource = engine.prepareSource(source, options);
  same(prepared.createDelta(target, { text: false }), engine.createDelta(source, target, options));
  same(prepared.applyDelta(delta), target);
  assert.equal(prepared.applyDelta(delta, { into }).buffer, into.buffer);
  prepared.release();
  assert.throws(() => prepared.applyDelta(delta), Error);
}

// State sync. The three stored updates are a first one, a delta and a whole state.
type Recording = { states: string[]; updates: string[]; snapshot: string };
const { strings, bytes }: Record<string, Recording> = readJson("sync.json");
const decode = (text: string) => Buffer.from(text, "base64");
const [stringReceiver, byteReceiver] = [new engine.DeltaReceiver(), new engine.DeltaReceiver()];
for (const index of [0, 1, 2]) {
  const state: string = stringReceiver.receive(strings.updates[index]);
  assert.equal(state, strings.states[index]);
  same(byteReceiver.receive(decode(bytes.updates[index])), decode(bytes.states[index]));
}
assert.equal(new engine.DeltaReceiver().receive(strings.snapshot), strings.states[2]);
same(new engine.DeltaReceiver().receive(decode(bytes.snapshot)), decode(bytes.states[2]));
const sender = new engine.DeltaSender({ level: "max" });
assert.equal(stringReceiver.receive(sender.snapshot()), "");
for (const state of strings.states) {
  const message: string = sender.update(state);
  assert.equal(stringReceiver.receive(message), state);
}
const byteSender = new engine.DeltaSender();
for (const state of [source, target]) {
  const message: Uint8Array = byteSender.update(state);
  same(byteReceiver.receive(message), state);
}
const receiving = (message: string) => () => new engine.DeltaReceiver({ maxTargetSize: 9 }).receive(message);
assert.throws(receiving(strings.updates[0]), coded("TOO_LARGE"));
assert.throws(() => new engine.DeltaReceiver().receive(strings.updates[1]), coded("OUT_OF_SYNC"));
// The other reserved signs are left free for later versions to use.
assert.throws(receiving("&0000000"), coded("UNSUPPORTED_VERSION"));
assert.throws(receiving("x0000000"), coded("BAD_HEADER"));
assert.throws(receiving("=00"), coded("TRUNCATED"));

// The inspector.
const [before, after] = ["summer", "summit"].map((word) => `first\nin ${word} only\nlast\n`);
const wordDelta = engine.createStringDelta(before, after);
const textOptions: inspector.TextOptions = { source: before, view: "changes", context: 0, chars: false };
const htmlOptions: inspector.HtmlOptions = { source: before, context: 1, chars: true };
assert.match(inspector.renderText(wordDelta, textOptions), /\[-summer-\]\{\+summit\+\}/);
assert.doesNotMatch(inspector.renderText(wordDelta, textOptions), /last/);
assert.match(inspector.renderText(wordDelta, { ...textOptions, chars: true }), /\[-er-\]\{\+it\+\}/);
assert.match(inspector.renderHtml(wordDelta, htmlOptions), /summ/);
assert.notEqual(inspector.renderText(wordDelta, { view: "summary" }), "");
const cause: inspector.Cause = "patch";
assert.equal(inspector.diagnose(patch)?.cause, cause);

// Patches of bytes and streams.
const applyOptions: patches.ApplyPatchOptions = { ...job, maxTargetSize: target.length };
for (const level of LEVELS) {
  same(await patches.applyPatch(source, read(`file.${level}.bin`), applyOptions), target);
  reportedItsEnd();
  const options: patches.CreatePatchOptions = { ...job, level };
  const made = await patches.createPatch([...source], target.buffer, options);
  reportedItsEnd();
  const owned: ArrayBuffer = (await patches.applyPatch(source.buffer, [...made])).buffer;
  same(new Uint8Array(owned), target);
}
for (const input of [patch, new Blob([patch]), new Blob([patch]).stream()]) {
  const stream = patches.applyPatchStream(new Blob([source]), input, applyOptions);
  same(new Uint8Array(await new Response(stream).arrayBuffer()), target);
  reportedItsEnd();
}
await assert.rejects(
  patches.applyPatchStream(source.toReversed(), patch).getReader().read(),
  coded("WRONG_SOURCE"),
);

const description: patches.PatchDescription = patches.describePatch(patch.subarray(0, 100));
const fingerprint = (content: Uint8Array) => ({ size: content.length, sha256: hash("sha256", content) });
matches(description, { kind: "file", version: 1, source: fingerprint(source), target: fingerprint(target) });
const contents: patches.PatchContents = patches.describePatch(patch, { contents: true });
const { header, listing, segments, content, stored, framing } = contents.bytes;
assert.equal(header + listing + segments + content + stored + framing, patch.length);
assert.ok(contents.segmentCount > 0);
assert.equal(contents.changes, undefined);

/** The start of a patch of version 127, in one frame with its checks. */
const FUTURE = Buffer.from("f644500100a47f2083b812", "hex");
const FAULTS: [patches.DeltaErrorCode, Uint8Array, Uint8Array][] = [
  ["NOT_A_PATCH", source, delta],
  ["TRUNCATED", source, patch.subarray(0, -1)],
  ["PATCH_DAMAGED", source, patch.with(-8, patch[patch.length - 8] ^ 1)],
  ["TRAILING_DATA", source, Buffer.concat([patch, utf8("more")])],
  ["UNSUPPORTED_VERSION", source, FUTURE],
  ["WRONG_SOURCE", source.toReversed(), patch],
  ["ALREADY_APPLIED", target, patch],
];
for (const [code, given, faulty] of FAULTS) {
  await assert.rejects(patches.applyPatch(given, faulty), coded(code));
  await assert.rejects(files.applyPatchFile(given, faulty, null), coded(code));
}
await assert.rejects(patches.applyPatch(source, patch, { maxTargetSize: 1 }), coded("TOO_LARGE"));
await assert.rejects(patches.applyPatch(source, patch, stopped), /Enough/);
await assert.rejects(patches.createPatch(source, target, stopped), /Enough/);
assert.equal(patches.DeltaError, engine.DeltaError);

// Patches of files.
const createFile: files.CreatePatchFileOptions = { ...job, level: "max", overwrite: false };
const applyFile: files.ApplyPatchFileOptions = { ...applyOptions, expect, overwrite: true };
await files.createPatchFile(fs.createReadStream("file.target.bin"), source, "back", createFile);
reportedItsEnd();
await assert.rejects(files.createPatchFile(target, source, "back", createFile), { code: "EEXIST" });
const chunks: Uint8Array[] = [];
await files.createPatchFile(
  pathToFileURL("file.source.bin"),
  target.buffer,
  (chunk) => void chunks.push(chunk),
);
fs.writeFileSync("file", source);
const chain = [Buffer.concat(chunks), "back", fs.createReadStream("file.max.bin")];
const applied: { isExact: boolean } = await files.applyPatchFile("file", chain, "file", applyFile);
reportedItsEnd();
assert.equal(applied.isExact, true);
same(read("file"), target);
await assert.rejects(files.applyPatchFile(source, patch, "file", { overwrite: false }), { code: "EEXIST" });
chunks.length = 0;
await files.applyPatchFile(source, patch, (chunk) => void chunks.push(chunk));
same(Buffer.concat(chunks), target);
for (const algorithm of ["sha256", "sha3-256", "sha1"]) {
  const check = (wanted: Uint8Array) =>
    files.applyPatchFile(source, patch, null, { expect: `${algorithm}:${hash(algorithm, wanted)}` });
  assert.equal((await check(target)).isExact, true);
  await assert.rejects(check(source), coded("CHECKSUM_MISMATCH"));
}

// Patches of folders. In a tree a string is a file, `{}` is a folder, and each folder comes before what it holds.
type Tree = Record<string, string | { link?: string; executable?: string; base64?: string }>;
type Version = { size: number; sha256: string; tree: Tree };
/** `killed` holds what was left by SIGKILL at each stage of the command's update from the first version to the second. */
type Family = { versions: Version[]; killed: Record<string, Tree> };
const WORK_FOLDER = ".fossildelta-update";

/** Replaces the folder. Its files are dated back, since a killed run's lock holds for some seconds. */
function writeTree(root: string, tree: Tree): void {
  fs.rmSync(root, { recursive: true, force: true });
  fs.mkdirSync(root);
  const anHourAgo = new Date(Date.now() - 3_600_000);
  for (const [name, item] of Object.entries(tree)) {
    const path = `${root}/${name}`;
    if (typeof item === "string") fs.writeFileSync(path, item);
    else if (item.base64 !== undefined) fs.writeFileSync(path, decode(item.base64));
    else if (item.executable !== undefined) fs.writeFileSync(path, item.executable, { mode: 0o755 });
    else if (item.link !== undefined) fs.symlinkSync(item.link, path);
    else fs.mkdirSync(path, name === WORK_FOLDER ? 0o700 : 0o777);
    if (fs.lstatSync(path).isFile()) fs.utimesSync(path, anHourAgo, anHourAgo);
  }
}

function readTree(root: string, prefix = "", tree: Tree = {}): Tree {
  for (const name of fs.readdirSync(`${root}/${prefix}`)) {
    const path = `${root}/${prefix}${name}`;
    const stats = fs.lstatSync(path);
    if (stats.isSymbolicLink()) tree[prefix + name] = { link: fs.readlinkSync(path) };
    else if (stats.isDirectory())
      readTree(root, `${prefix}${name}/`, Object.assign(tree, { [prefix + name]: {} }));
    else {
      const text = fs.readFileSync(path, "utf8");
      tree[prefix + name] = stats.mode & 0o100 ? { executable: text } : text;
    }
  }
  return tree;
}

const holds = (root: string, tree: Tree) => assert.deepEqual(readTree(root), tree);
const expecting = ({ sha256 }: Version) => ({ expect: `sha256:${sha256}` });
const update = (patch: string | string[], options?: files.ApplyPatchFileOptions) =>
  files.applyPatchFile("app", patch, "app", options);

for (const family of isWindows ? ["plain"] : ["plain", "unix"]) {
  const { versions, killed }: Family = readJson(`${family}.json`);
  const [first, second, third] = versions;
  const [toSecond, toThird] = [`${family}.default.bin`, `${family}.next.bin`];
  for (const [index, { tree, size, sha256 }] of versions.entries()) {
    writeTree(`v${index + 1}`, tree);
    matches(await files.hashFolder(`v${index + 1}`, job), { size, sha256 });
    reportedItsEnd();
  }
  for (const level of LEVELS) {
    await files.createPatchFile("v1", "v2", "made", { level });
    for (const patch of [`${family}.${level}.bin`, "made"]) {
      const [source, target] = [first, second].map(({ size, sha256 }) => ({ size, sha256 }));
      matches(patches.describePatch(read(patch)), { kind: "folder", version: 1, source, target });
      assert.equal((await files.applyPatchFile("v1", patch, null)).isExact, true);
      fs.rmSync("copy", { recursive: true, force: true });
      assert.equal((await files.applyPatchFile("v1", patch, "copy")).isExact, true);
      holds("copy", second.tree);
      holds("v1", first.tree);
      writeTree("app", first.tree);
      assert.equal((await update(patch, { ...job, ...expecting(second) })).isExact, true);
      reportedItsEnd();
      holds("app", second.tree);
    }
  }
  writeTree("app", first.tree);
  await update([toSecond, toThird]);
  holds("app", third.tree);

  // Half-finished updates. Either the same patch or the next one finishes them.
  for (const [stage, tree] of Object.entries(killed)) {
    for (const [patch, version] of [[toSecond, second] as const, [toThird, third] as const]) {
      const ways = {
        "the function": () => update(patch),
        "the function with expect": () => update(patch, expecting(version)),
        "the command": () => run(`apply app ${patch} --in-place`),
      };
      for (const [way, finish] of Object.entries(ways)) {
        writeTree("app", tree);
        try {
          await finish();
          holds("app", version.tree);
        } catch (cause) {
          throw new Error(`After a kill at the stage "${stage}", ${way} failed with ${patch}.`, { cause });
        }
      }
    }
  }
}

const [first, second, third] = (readJson("plain.json") as Family).versions;
const [TO_SECOND, TO_THIRD] = ["plain.default.bin", "plain.next.bin"];
for (const [index, { tree }] of [first, second, third].entries()) writeTree(`v${index + 1}`, tree);

const changesOf = (name: string) => patches.describePatch(read(name), { contents: true }).changes ?? [];
const CHANGES: [string, NonNullable<patches.PatchContents["changes"]>[number]][] = [
  [TO_SECOND, { change: "added", path: "empty", type: "folder" }],
  [TO_SECOND, { change: "removed", path: "gone/file", type: "file" }],
  [TO_SECOND, { change: "renamed", path: "new/moved", type: "file", from: "moved" }],
  ["unix.default.bin", { change: "changed", path: "tool", type: "executable" }],
  ["unix.default.bin", { change: "changed", path: "relinked", type: "link", target: "tool" }],
];
for (const [name, change] of CHANGES)
  matches(
    changesOf(name).find(({ path }) => path === change.path),
    change,
  );

// A refused update leaves the folder as it was.
const REFUSALS: [object, Tree, string, files.ApplyPatchFileOptions?][] = [
  [coded("WRONG_SOURCE"), { ...first.tree, "lib/edited": "by the user" }, TO_SECOND],
  [coded("ALREADY_APPLIED"), second.tree, TO_SECOND],
  [coded("CHECKSUM_MISMATCH"), first.tree, TO_SECOND, expecting(third)],
  [coded("CHECKSUM_MISMATCH"), { ...first.tree, same: "by the user" }, TO_SECOND, expecting(second)],
  [coded("TOO_LARGE"), first.tree, TO_SECOND, { maxTargetSize: 1 }],
  [coded("UNSAFE_PATH"), first.tree, "unsafe.bin"],
  [{ code: "EEXIST" }, first.tree, TO_SECOND, { overwrite: false }],
  [{ message: "Enough" }, first.tree, TO_SECOND, stopped],
];
for (const [error, tree, patch, options] of REFUSALS) {
  writeTree("app", tree);
  await assert.rejects(update(patch, options), error);
  holds("app", tree);
}
await assert.rejects(files.applyPatchFile("v1", TO_SECOND, "v3"), { code: "ENOTEMPTY" });
holds("v3", third.tree);
await assert.rejects(files.hashFolder("v1", stopped), /Enough/);

// A file that no patch knows is kept, and is copied into a new folder.
writeTree("app", { ...first.tree, log: "kept" });
assert.equal((await files.applyPatchFile("app", TO_SECOND, "with-log")).isExact, false);
holds("with-log", { ...second.tree, log: "kept" });
assert.equal((await update(TO_SECOND)).isExact, false);
holds("app", { ...second.tree, log: "kept" });

if (!isWindows) {
  // A new folder may take the place of an empty one, and a replaced file keeps its permissions.
  writeTree("app", {});
  await files.applyPatchFile("v1", TO_SECOND, "app");
  holds("app", second.tree);
  fs.chmodSync("app/lib/edited", 0o600);
  await update(TO_THIRD);
  assert.equal(fs.statSync("app/lib/edited").mode & 0o777, 0o600);
}

// A second run is refused while the first is at work.
const RIVAL = `import("@fossildelta/patch/node")
  .then((files) => files.applyPatchFile("app", "${TO_SECOND}", "app"))
  .catch((error) => process.stdout.write(error.code))`;
let rivalSaid: string | undefined;
writeTree("app", first.tree);
await update(TO_SECOND, {
  onProgress() {
    if (fs.existsSync(`app/${WORK_FOLDER}`))
      rivalSaid ??= `${spawnSync(process.execPath, ["-e", RIVAL]).stdout}`;
  },
});
assert.equal(rivalSaid, "EBUSY");
holds("app", second.tree);

// An edit during an update is not lost. Its code depends on whether the file had been checked by then.
writeTree("app", first.tree);
await assert.rejects(
  update(TO_SECOND, { onProgress: () => fs.writeFileSync("app/lib/edited", "by the user") }),
  {
    code: /^(INPUT_CHANGED|WRONG_SOURCE)$/,
  },
);
holds("app", { ...first.tree, "lib/edited": "by the user" });

// The command, on patches.
fs.writeFileSync("old", source);
fs.writeFileSync("new", target);
same(engine.applyDelta(source, await run("create old new --format delta")), target);
await run("create old new --format patch --level max -o patch");
same(await run(`apply old patch --expect ${expect} --max-size 1M`), target);
same(await run("apply old - back", 0, { input: patch }), source);
await run("apply new patch", 1);
await run("verify old patch back file.max.bin new");
await run("verify old patch old", 1);
const inspected = await json("inspect file.default.bin --source old");
matches(inspected, { format: "patch", size: patch.length, ...description, ...contents, problem: null });
fs.writeFileSync("cut", patch.subarray(0, -1));
const { problem } = await json("inspect cut", 1);
assert.equal(problem.code, "TRUNCATED");
assert.equal(typeof problem.message, "string");
assert.equal(typeof problem.offset, "number");
await run("apply old patch --in-place");
same(read("old"), target);

await run("create v1 v2 -f -o patch");
await run(`verify v1 patch ${TO_THIRD} v3`);
await run("verify v2 patch", 1);
await run("apply v1 patch", 2);
await run(`apply v1 patch ${TO_THIRD} -o chained`);
holds("chained", third.tree);
writeTree("app", first.tree);
await run(`apply app patch --in-place --expect ${expecting(third).expect}`, 1);
await run(`apply app patch --in-place --expect ${expecting(second).expect}`);
holds("app", second.tree);
assert.match(await printed("inspect patch"), new RegExp(second.sha256));
matches((await json(`inspect ${TO_SECOND} --source v1`)).changes, changesOf(TO_SECOND));
assert.equal((await json("inspect patch --summary")).changes, undefined);

// The command, on deltas and differences.
for (const [name, text] of Object.entries({ before, after, delta: wordDelta })) fs.writeFileSync(name, text);
const summarized = await json("inspect delta --summary");
assert.equal(summarized.summary.targetSize, after.length);
assert.equal(summarized.segments, undefined);
assert.doesNotMatch(await printed("diff before after -U 0", 1), /last/);
assert.match(await printed("diff before after --unified 1", 1), /last/);
assert.match(await printed("diff before after --chars", 1), /\[-er-\]\{\+it\+\}/);
const COLORS: [string, object, boolean][] = [
  ["--color", { NO_COLOR: "1" }, true],
  ["--color=always", {}, true],
  ["--color=auto", { FORCE_COLOR: "1" }, true],
  ["--color=auto", { FORCE_COLOR: "0" }, false],
  ["--color=never", { FORCE_COLOR: "1" }, false],
  ["--no-color", { FORCE_COLOR: "1" }, false],
];
for (const [flag, env, isColored] of COLORS)
  assert.equal((await run(`diff ${flag} before after`, 1, { env })).includes("\x1b["), isColored, flag);
assert.ok((await run("inspect delta --color")).includes("\x1b["));

// A stored repository.
type Notes = {
  projectCode: string;
  artifacts: number;
  timeline: repositories.CheckinSummary[];
  first: repositories.Checkin;
};
const notes: Notes = readJson("notes.json");
const refused = (code: repositories.RepositoryErrorCode) => ({ name: "RepositoryError", code });
const textIn = (repository: repositories.Repository, name: string, path: string) =>
  Buffer.from(repository.readFile(name, path)).toString();
for (const name of ["notes", "shunning", "old-schema"])
  fs.writeFileSync(`${name}.fossil`, gunzipSync(read(`${name}.fossil.gz`)));

const reader: repositories.Repository = repositories.openRepository("notes.fossil", { write: false });
matches(reader.timeline(), notes.timeline);
matches(reader.readCheckin("v1"), notes.first);
assert.equal(textIn(reader, "v2", "notes"), `${textIn(reader, "v1", "notes")}Two\n`);
matches(reader.verify({ rCards: true }), { artifacts: notes.artifacts, phantoms: 0, faults: [] });
assert.throws(() => (reader as repositories.WritableRepository).tag("v0", "v1"), refused("READ_ONLY"));
reader.close();
assert.throws(() => repositories.openRepository("old-schema.fossil", { write: true }), refused("OLD_SCHEMA"));
const shunning = repositories.openRepository("shunning.fossil", { write: true });
assert.throws(() => shunning.commit({ files: { file: "shunned" }, comment: "Add" }), refused("SHUNNED"));
shunning.close();

// Writing a repository.
const created: repositories.WritableRepository = repositories.createRepository("new.fossil", { user: "ada" });
assert.throws(() => repositories.createRepository("new.fossil"), { code: "EEXIST" });
const commitOptions: repositories.CommitOptions = {
  files: {
    text: "one",
    bytes: source,
    link: { content: "text", mode: "symlink" },
    tool: { content: [1], mode: "executable" },
  },
  comment: "One",
  date: "2024-01-01T00:00:00",
  tags: ["v1"],
};
const one: string = created.commit(commitOptions);
const modes = ["file", "symlink", "file", "executable"].map((mode) => ({ mode }));
matches(created.readCheckin("v1"), { hash: one, user: "ada", comment: "One", branch: "trunk", files: modes });
same(created.readFile(one, "bytes"), source);
created.commit({ folder: "v1", comment: "Two" });
assert.equal(textIn(created, "trunk", "gone/file"), first.tree["gone/file"]);
const date = new Date("2024-02-01T00:00:00Z");
const withoutLink = new Map([["link", null]]);
const side = created.commit({
  files: withoutLink,
  comment: "Side",
  user: "bob",
  date,
  parent: "v1",
  branch: "side",
});
created.tag("aside", side);
matches(created.readCheckin("aside"), { user: "bob", branch: "side", parents: [one], files: { length: 3 } });
assert.equal(Date.parse(created.readCheckin("side").date), date.getTime());
const BAD_COMMITS: [repositories.RepositoryErrorCode, repositories.CommitOptions][] = [
  ["NO_CHANGES", { folder: "v1", comment: "Again" }],
  ["UNSAFE_PATH", { files: { "../outside": "" }, comment: "Add" }],
  ["NO_SUCH_FILE", { files: { absent: null }, comment: "Remove" }],
  ["INVALID_TEXT", { files: { text: "" }, comment: " " }],
];
for (const [code, options] of BAD_COMMITS) assert.throws(() => created.commit(options), refused(code));

// Syncing, with as much of a Fossil server as that needs. Anybody may read, and ada may write.
const FOSSIL_HEADERS = { "content-type": "application/x-fossil-uncompressed" };
const LOGIN = { user: "ada", password: "secret" };
const served = new Map<string, Uint8Array>();
const serve = (text: string) => {
  const artifact = `${text}Z ${hash("md5", text)}\n`;
  served.set(hash("sha3-256", artifact), utf8(artifact));
};

function answer(request: Buffer): string {
  const secret = hash("sha1", `${notes.projectCode}/${LOGIN.user}/${LOGIN.password}`);
  const fileCard = (name: string, body = served.get(name) ?? utf8("")) =>
    `file ${name} ${body.length}\n${Buffer.from(body).toString("latin1")}`;
  let [reply, mayWrite] = ["# reply\n", false];
  for (let start = 0; start < request.length; ) {
    const end = request.indexOf("\n", start);
    const [card, ...values] = request.toString("latin1", start, end).split(" ");
    start = end + 1;
    if (card === "login") {
      if (values[2] !== hash("sha1", values[1] + secret)) return "error login\\sfailed\n";
      mayWrite = true;
    } else if (card === "clone") {
      reply += `push x ${notes.projectCode}\nclone_seqno 0\n`;
      for (const name of served.keys()) reply += fileCard(name);
    } else if (card === "pull" || card === "push") {
      if (values[1] !== notes.projectCode) return "error wrong\\sproject\n";
      if (card === "push" && !mayWrite) return "error not\\sauthorized\\sto\\swrite\n";
      if (card === "pull") for (const name of served.keys()) reply += `igot ${name}\n`;
    } else if (card === "file") {
      const body = request.subarray(start, start + Number(values.at(-1)));
      const base = values.length === 3 ? served.get(values[1]) : undefined;
      if (values.length === 3 && !base) reply += `gimme ${values[1]}\ngimme ${values[0]}\n`;
      else served.set(values[0], base ? engine.applyDelta(base, body) : body);
      start += body.length;
    } else if (card === "igot" && !served.has(values[0])) reply += `gimme ${values[0]}\n`;
    else if (card === "gimme" && served.has(values[0])) reply += fileCard(values[0]);
  }
  return reply;
}

const server = createServer(async (request, response) => {
  const cards = inflateSync((await buffer(request)).subarray(4));
  response.writeHead(200, FOSSIL_HEADERS).end(answer(cards), "latin1");
});
await once(server.listen(0, "127.0.0.1"), "listening");
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
const urlFor = (login: string) => url.replace("//", `//${login}@`);

const origin: repositories.WritableRepository = repositories.openRepository("notes.fossil", { write: true });
await assert.rejects(origin.pull(), refused("BAD_URL"));
await assert.rejects(origin.push(urlFor("ada")), (error) => {
  assert.ok(error instanceof repositories.RepositoryError);
  assert.equal(error.code, "NOT_AUTHORIZED");
  const user: string | undefined = error.user;
  return user === "ada";
});
await assert.rejects(origin.push(urlFor("ada:wrong")), refused("LOGIN_FAILED"));
await assert.rejects(created.pull(url), refused("WRONG_PROJECT"));
await assert.rejects(origin.sync(url, stopped), /Enough/);
const syncOptions: repositories.SyncOptions = { ...LOGIN, ...job, fetch };
const pushed: repositories.SyncResult = await origin.push(url, syncOptions);
matches(pushed, { received: 0, sent: notes.artifacts, needsRebuild: false });
reportedItsEnd();
const clone: repositories.WritableRepository & repositories.SyncResult = await repositories.cloneRepository(
  url,
  "clone.fossil",
  syncOptions,
);
matches(clone, { received: notes.artifacts, sent: 0, needsRebuild: false });
matches(clone.timeline(), notes.timeline);
const three = origin.commit({ files: { three: "3" }, comment: "Three" });
matches(await origin.sync(undefined, LOGIN), { received: 0, sent: 2 });
matches(await clone.pull(), { received: 2, sent: 0 });
assert.equal(clone.resolve("trunk"), three);

// A wiki page arrives, and so does a tag that closes the branch.
serve("D 2024-03-01T00:00:00\nL Page\nU ada\nW 4\ntext\n");
serve(`D 2024-03-01T00:00:00\nT +closed ${origin.resolve("side")}\nU ada\n`);
matches(await clone.pull(url), { received: 2, needsRebuild: true });
assert.throws(
  () => clone.commit({ files: { more: "" }, comment: "More", parent: "side" }),
  refused("CLOSED_LEAF"),
);

const BAD_SERVERS: [repositories.RepositoryErrorCode, typeof fetch][] = [
  ["NETWORK_ERROR", () => Promise.reject(new Error("Unplugged"))],
  ["BAD_REPLY", async () => new Response("<p>Hello")],
  ["SERVER_ERROR", async () => new Response("", { status: 502 })],
  [
    "REPLY_TOO_LARGE",
    async () => new Response(Buffer.alloc(9, 127), { headers: { "content-type": "application/x-fossil" } }),
  ],
];
for (const [code, fetch] of BAD_SERVERS) await assert.rejects(clone.pull(url, { fetch }), refused(code));
// A real stall would take a minute.
matches(new repositories.RepositoryError("TIMED_OUT", "Stalled", { user: "ada" }), {
  code: "TIMED_OUT",
  user: "ada",
});
for (const repository of [created, origin, clone]) repository.close();

// The command, on repositories.
await run("repo init command.fossil --user ada");
const committed = await printed("repo commit command.fossil v1 -m One --tag first --tag oldest");
assert.equal(await printed("repo resolve command.fossil oldest"), committed);
await run("repo commit command.fossil v1 -m Again", 1);
await run("repo commit command.fossil v2 --comment Two --branch side --user bob");
await run("repo tag command.fossil second side");
matches((await json("repo log command.fossil second -n 2")).checkins, [
  { comment: "Two", branch: "side", user: "bob" },
  { comment: "One", branch: "trunk", user: "ada" },
]);
await run(`repo clone ${url} cloned.fossil`);
const four = await printed("repo commit cloned.fossil v1 -m Four");
await run(`repo push cloned.fossil ${urlFor("ada:wrong")}`, 1);
await run(`repo push cloned.fossil ${urlFor("ada:secret")}`);
await run("repo pull clone.fossil");
assert.equal(await printed("repo resolve clone.fossil trunk"), four);
const five = await printed("repo commit cloned.fossil v2 -m Five");
await run(`repo sync cloned.fossil ${urlFor("ada")}`, 0, { env: { FOSSILDELTA_PASSWORD: LOGIN.password } });
assert.ok(served.has(five.trim()));
server.removeAllListeners("request").on("request", (request) => request.socket.destroy());
await run("repo pull cloned.fossil", 2);
server.close().closeAllConnections();

console.log("works");
