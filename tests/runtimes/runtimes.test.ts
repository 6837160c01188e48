// The runtimes are large, so they are installed here and not with the workspace.
import { createRequire } from "node:module";
import { buildSync } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { ROOT } from "../tools/command";
import { PRINT, projectWithProgram, reported } from "./project";

const TOOLS = [
  "bun@1.5.0",
  "deno@2.9.6",
  "hermes-engine-cli@0.12.0",
  "@babel/core@7.29.21",
  "@react-native/babel-preset@0.76.9",
  "jest@30.5.2",
  "jest-environment-jsdom@30.5.2",
  "fast-text-encoding@1.0.6",
  "typescript@5.0.4",
];

let project;
let run;
let tool;
let inNode;

function bundle(contents, options) {
  const stdin = { contents: `import { report } from "./program.js"; ${contents}`, resolveDir: project.root };
  return buildSync({ stdin, bundle: true, write: false, ...options }).outputFiles[0].text;
}

beforeAll(() => {
  project = projectWithProgram(TOOLS);
  ({ run, tool, inNode } = project);
});

test("Node does bytes, strings and streams", () => {
  expect(inNode).toMatchObject({
    backend: "wasm",
    streams: true,
    bytes: true,
    strings: true,
    cutCharacter: "INVALID_TEXT",
    loneSurrogate: "INVALID_TEXT",
    inspected: [true, "crlf"],
  });
});

test("Bun does the same", () => {
  expect(reported(tool("bun", "--no-install", "main.js"))).toEqual(inNode);
});

test("Deno does the same, with no permission", () => {
  expect(reported(tool("deno", "run", "--cached-only", "--no-lock", "main.js"))).toEqual(inNode);
});

test.each([
  ["no TextEncoder", ""],
  ["a polyfill that lacks fatal", 'import "fast-text-encoding";'],
])("Hermes, after React Native's Babel preset and with %s, does bytes and strings", (_, polyfill) => {
  const presets = [["@react-native/babel-preset", { enableBabelRuntime: false }]];
  const banner = { js: "var console = { log: print }, global = globalThis;" };
  const { code } = createRequire(project.path("package.json"))("@babel/core").transformSync(
    bundle(polyfill + PRINT, { banner }),
    { cwd: project.root, filename: "app.js", presets, compact: false },
  );
  project.write("app.js", code);
  const folder = { linux: "linux64", darwin: "osx", win32: "win64" }[process.platform];
  const output = run(project.path(`node_modules/hermes-engine-cli/${folder}-bin/hermes`), "-w", "app.js");
  expect(reported(output)).toEqual({ ...inNode, backend: "js", streams: false });
});

test.each([
  ["jsdom", false],
  ["node", true],
])("Jest in its %s environment does the same, by require", (environment, streams) => {
  const body = 'test("reports", async () => void process.stdout.write(JSON.stringify(await report())));';
  project.write("jest.test.cjs", bundle(body, { format: "cjs", packages: "external" }));
  const config = JSON.stringify({ testEnvironment: environment, testRegex: "jest.test.cjs", transform: {} });
  project.write("jest.config.json", config);
  const output = tool("jest", "--config", "jest.config.json", "--no-cache", "--no-watchman");
  expect(reported(output)).toEqual({ ...inNode, streams });
});

test.each([
  ["5.0", () => project.path("node_modules/.bin/tsc"), "Uint8Array"],
  ["of the workspace", () => `${ROOT}node_modules/.bin/tsc`, "Uint8Array<ArrayBuffer>"],
])("TypeScript %s compiles the types, with its default settings too", (_, compiler, bytes) => {
  const use = `
    import { DeltaWriter } from "@fossildelta/codec";
    import { applyDelta, applyDeltaStream, applyStringDelta, createDelta } from "@fossildelta/engine";
    import { applyDeltaFile } from "@fossildelta/engine/node";
    import { parseDelta, serializeDelta } from "@fossildelta/inspector";
    const delta: ${bytes} = createDelta(new Uint8Array(1), [2]);
    export const others: ${bytes}[] = [new DeltaWriter(0).finish(0), serializeDelta(parseDelta(delta))];
    export const stream: ReadableStream<${bytes}> = applyDeltaStream([1], delta);
    export const done: Promise<void> = applyDeltaFile("old", delta, "new");
    export const text: string = applyStringDelta("", "");
    // @ts-expect-error: bytes are no string
    export const wrong: string = applyDelta(delta, delta);`;
  for (const name of ["use.ts", "use.mts", "use.cts"]) project.write(name, use);
  for (const settings of [{ files: ["use.ts"] }, { files: ["use.mts", "use.cts"], module: "node16" }]) {
    const { files, ...options } = settings;
    project.write(
      "tsconfig.json",
      JSON.stringify({ files, compilerOptions: { ...options, strict: true, noEmit: true, types: [] } }),
    );
    expect(run(compiler())).toBe("");
  }
});
