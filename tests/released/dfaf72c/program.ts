// A program written against the release dfaf72c, whose deltas lie beside it. Add to it, but never edit it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, createReadStream, readFileSync } from "node:fs";
import * as codec from "@fossildelta/codec";
import * as engine from "@fossildelta/engine";
import * as files from "@fossildelta/engine/node";
import * as inspector from "@fossildelta/inspector";
import * as repositories from "@fossildelta/repository";

/** The path of the command's script. */
const command = process.argv[2];
const read = (name: string) => new Uint8Array(readFileSync(name));
const same = (found: Uint8Array | number[], expected: Uint8Array) =>
  assert.deepEqual(Array.from(found), Array.from(expected));
const hasFields = (value: object, names: string) =>
  assert.deepEqual(
    names.split(" ").filter((name) => !(name in value)),
    [],
  );
const coded = (code: engine.DeltaErrorCode) => (error: unknown) =>
  error instanceof engine.DeltaError && error.code === code;

const LEVELS: engine.Level[] = ["fast", "default", "max", "classic"];
const [source, target, delta] = ["source", "target", "default"].map((part) => read(`text.${part}.bin`));
const [before, after] = [source, target].map((bytes) => Buffer.from(bytes).toString());
const expect = `sha256:${createHash("sha256").update(target).digest("hex")}`;
const SUMMARY = "deltaSize targetSize copies inserts copiedBytes insertedBytes overheadBytes minSourceSize";
const CHECKIN = "hash date user comment branch parents tags";

// Stored deltas.
for (const kind of ["binary", "text"]) {
  const [old, next] = [read(`${kind}.source.bin`), read(`${kind}.target.bin`)];
  for (const level of LEVELS) {
    same(engine.applyDelta(old, read(`${kind}.${level}.bin`)), next);
    same(engine.applyDelta(old, engine.createDelta(old, next, { level, text: kind === "text" })), next);
  }
  same(
    engine.createDelta(old, next, { level: "classic", text: kind === "text" }),
    read(`${kind}.classic.bin`),
  );
}

// The codec.
assert.deepEqual([codec.encodeInt(6246), codec.decodeInt("1Xb"), codec.digitCount(6246)], ["1Xb", 6246, 3]);
assert.equal(new codec.Checksum().update(target).digest(), codec.checksum(target));
const writer = new codec.DeltaWriter(7);
writer.copy(1, 3);
writer.insert(Uint8Array.of(0, 97, 98), 1, 3);
const written = [writer.take(), writer.takeUpToInsert(2), Buffer.from("cd"), writer.finish(1)];
assert.equal(Buffer.concat(written).toString(), "7\n3@1,2:ab2:cd1;");
const reader = new codec.DeltaReader();
const tokens: codec.DeltaToken[] = [reader.next()];
reader.push(Buffer.concat(written));
reader.end();
tokens.push(reader.next(), reader.next(), reader.next());
assert.deepEqual(tokens, ["more", "header", "copy", "insert"]);
const { targetSize, length, targetOffset, deltaOffset, sourceOffset, literalOffset, checksum } = reader;
assert.deepEqual(
  [targetSize, length, targetOffset, deltaOffset, sourceOffset, literalOffset, checksum],
  [7, 2, 3, 6, 1, 8, 0],
);
const made = new codec.DeltaError("TRUNCATED", "message", 3);
assert.deepEqual(
  [made.name, made.code, made.message, made.offset],
  ["DeltaError", "TRUNCATED", "message", 3],
);

// The engine.
const createOptions: engine.CreateOptions = { level: "fast", text: false };
const applyOptions: engine.ApplyOptions = { verifyChecksum: true, maxTargetSize: target.length };
const asBuffer: engine.Bytes = source.buffer;
const owned: ArrayBuffer = engine.applyDelta(source, delta, applyOptions).buffer;
assert.equal(owned.byteLength, target.length);
const numbers: number[] = engine.applyDelta([...source], engine.createDelta(asBuffer, target, createOptions));
same(numbers, target);
const text: string = engine.createStringDelta(before, after, { level: "max" });
assert.equal(engine.applyStringDelta(before, text, applyOptions), after);
assert.deepEqual(
  [engine.getDeltaTargetSize(delta), engine.getStringDeltaTargetSize(text)],
  [target.length, target.length],
);
const back = engine.createDelta(target, source);
same(engine.applyDelta(source, engine.composeDeltas([delta, back])), source);
assert.equal(engine.applyStringDelta(before, engine.composeDeltas([text])), after);
assert.equal(engine.getBackend(), "wasm");
assert.throws(() => engine.applyDelta(source, delta, { maxTargetSize: 1 }), coded("TOO_LARGE"));
assert.throws(() => engine.applyDelta([], delta), coded("SOURCE_TOO_SHORT"));
assert.throws(() => engine.applyDelta(source, delta.subarray(0, 9)), coded("TRUNCATED"));
assert.throws(() => engine.applyDelta(source.toReversed(), delta), coded("CHECKSUM_MISMATCH"));
assert.equal(engine.applyDelta(source.toReversed(), delta, { verifyChecksum: false }).length, target.length);

let progress: engine.Progress | undefined;
const job: engine.JobOptions = {
  signal: new AbortController().signal,
  onProgress: (now) => (progress = now),
};
const stream = engine.createDeltaStream(new Blob([source]), target, { ...createOptions, ...job });
const response = new Response(engine.applyDeltaStream(source, stream, { ...applyOptions, ...job }));
assert.equal(await response.text(), after);
assert.deepEqual(progress, { done: target.length, total: target.length });

const createFile: files.CreateFileOptions = { ...job, level: "max", text: "auto", overwrite: false };
const applyFile: files.ApplyFileOptions = { ...job, ...applyOptions, expect, overwrite: true };
const replace: files.ReplaceOptions = { overwrite: false, signal: job.signal };
const input: files.FileInput = createReadStream("text.source.bin");
await files.createDeltaFile(input, "text.target.bin", "made", createFile);
await files.applyDeltaFile(source, ["made", back, delta], "applied", applyFile);
same(read("applied"), target);
const output: files.FileOutput = (chunk) => same(chunk, target);
await files.applyDeltaFile("text.source.bin", "made", output);
await files.replaceFile("back", (write) => write(back), replace);
await assert.rejects(
  files.replaceFile("back", (write) => write(back), replace),
  { code: "EEXIST" },
);

// The inspector.
const data: inspector.Data = delta;
const parsed: inspector.ParsedDelta = inspector.parseDelta(data);
hasFields(parsed, "targetSize checksum segments");
same(inspector.serializeDelta(parsed), delta);
const segments: inspector.Segment[] = [...inspector.iterateSegments(delta)];
const copies: inspector.Copy[] = segments.filter((segment) => segment.type === "copy");
const inserts: inspector.Insert[] = segments.filter((segment) => segment.type === "insert");
hasFields(copies[0], "length targetOffset deltaOffset sourceOffset");
hasFields(inserts[0], "length targetOffset deltaOffset bytes");
const summary: inspector.DeltaSummary = inspector.summarizeDelta(delta);
hasFields(summary, SUMMARY);
const change: inspector.Change = inspector.describeChanges(before, text)[0];
const span: inspector.Span = change.source;
hasFields(change, "type source target");
hasFields(span, "start end bytes line column");
const diagnosis: inspector.Diagnosis | undefined = inspector.diagnose(text.replaceAll("\n", "\r\n"), before);
const cause: inspector.Cause | undefined = diagnosis?.cause;
assert.equal(cause, "crlf");
hasFields(diagnosis ?? {}, "message offset repaired");
const textOptions: inspector.TextOptions = { source, view: "changes", color: false };
const htmlOptions: inspector.HtmlOptions = { source, title: "Title", fragment: true };
assert.match(inspector.renderText(delta, textOptions), /\[-.*-\]\{\+.*\+\}/);
assert.match(inspector.renderHtml(delta, htmlOptions), /^<div/);
assert.equal(inspector.DeltaError, engine.DeltaError);

// The repository.
const repository: repositories.Repository = repositories.openRepository("sample.fossil");
const checkin: repositories.Checkin = repository.readCheckin("v1");
const file: repositories.CheckinFile = checkin.files[0];
hasFields(checkin, CHECKIN);
assert.deepEqual([file.path, file.mode, repository.resolve("v1")], ["a b", "file", checkin.hash]);
same(repository.readArtifact(file.hash), repository.readFile("v1", "a b"));
const line: repositories.CheckinSummary[] = repository.timeline({ from: "v1", limit: 1 });
assert.deepEqual(
  line.map(({ hash }) => hash),
  [checkin.hash],
);
await repository.exportCheckin("v1", "tree", { signal: job.signal });
assert.equal(readFileSync("tree/a b", "utf8"), "space");
const verifyOptions: repositories.VerifyOptions = { rCards: true, onProgress: job.onProgress };
const verification: repositories.Verification = repository.verify(verifyOptions);
hasFields(verification, "artifacts checkins phantoms faults");
const unknown: repositories.RepositoryErrorCode = "UNKNOWN_NAME";
assert.throws(
  () => repository.resolve("nothing"),
  (error) => error instanceof repositories.RepositoryError && error.code === unknown,
);
repository.close();

// The command.
function run(words: string, status = 0, input?: Uint8Array): Buffer {
  const result = spawnSync(process.execPath, [command, ...words.split(" ")], { input });
  assert.equal(result.status, status, `${words}: ${result.stderr}`);
  return result.stdout;
}
const json = (words: string, status = 0) => JSON.parse(run(`${words} --json`, status).toString());
copyFileSync("text.source.bin", "old");
copyFileSync("text.target.bin", "new");

for (const words of ["--version", "-V", "apply --version", "--help", "help create", "repo cat -h"])
  assert.notEqual(run(words).length, 0);
run("-q create old new --output delta --level max --binary");
run("create old new -o delta", 2);
run("create -q old - -fo delta -l classic", 0, target);
run("create old new --force --quiet --output=delta");
same(run(`apply old delta --expect ${expect} --max-size 1M`), target);
same(run("apply old delta back -qo /dev/stdout"), source);
run("apply new delta", 1);
run(`verify old delta new --expect ${expect} --max-size 64K`);
run("verify old delta old", 1);
run("compose delta back -f -o both");
const inspected = json("inspect delta --source old");
hasFields(inspected.summary, SUMMARY);
assert.equal(inspected.problem, null);
hasFields(Object.assign({}, ...inspected.segments), "type length targetOffset deltaOffset sourceOffset text");
hasFields(json("inspect old", 1).problem, "cause message offset");
assert.ok(json("inspect binary.default.bin").segments.some((segment: object) => "base64" in segment));
for (const { summary, changes } of [inspected, json("diff old new", 1)]) {
  hasFields(summary, SUMMARY);
  hasFields(changes[0], "type source target");
  hasFields(changes[0].target, "start end line column text");
}
assert.match(run("diff old new", 1).toString(), /\[-.*-\]\{\+.*\+\}/);
run("diff old old");
run("inspect delta --html page.html");
run("diff old new --html page.html --force", 1);
run("apply old delta --in-place");
same(read("old"), target);

assert.equal(run("repo -q resolve sample.fossil v1").toString(), `${checkin.hash}\n`);
hasFields(json("repo log sample.fossil v1 --limit 1").checkins[0], CHECKIN);
assert.equal(json("repo log sample.fossil -n 2").checkins.length, 2);
hasFields(json("repo ls sample.fossil v1").files[0], "path hash mode");
run("repo cat sample.fossil v1 run.sh -f -o script");
assert.equal(readFileSync("script", "utf8"), "#!/bin/sh\n");
assert.equal(run(`repo artifact sample.fossil ${file.hash}`).toString(), "space");
run("repo export sample.fossil v1 exported -q");
hasFields(json("repo verify sample.fossil --r-cards"), "artifacts checkins phantoms faults");

console.log("works");
