// workerd forbids compiling WebAssembly, so under its export condition the packages import `.wasm` files.
import { readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { ROOT } from "../tools/command";
import { projectWithProgram, reported } from "./project";

// Later versions of Wrangler need Node 22.
const TOOLS = ["workerd@1.20261211.1", "wrangler@4.86.0"];
const COMPATIBILITY_DATE = "2025-01-01";
/** The engine's kernel and builder, and the patch package's model and aligner. */
const MODULE_COUNT = 4;

/** A worker that adds to the program's report how many different modules were started without an error. */
const COUNTING_WORKER = `
  import { report } from "./program.js";
  const started = new Set();
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, [module, imports]) {
      const instance = new Instance(module, imports);
      started.add(module);
      return instance;
    },
  });
  const test = async () => console.log(JSON.stringify({ ...(await report()), started: started.size }));
  export default { test };`;

let project;
let inWebAssembly;
let inJavaScript;

beforeAll(() => {
  project = projectWithProgram(TOOLS);
  inWebAssembly = { ...project.inNode, backend: "wasm", started: MODULE_COUNT };
  inJavaScript = { ...project.inNode, backend: "js", started: 0 };
});
beforeEach(() => rmSync(project.path("out"), { recursive: true, force: true }));

function bundleWithWrangler(worker) {
  project.write("worker.js", worker);
  const config = { name: "worker", main: "worker.js", compatibility_date: COMPATIBILITY_DATE };
  project.write("wrangler.json", JSON.stringify(config));
  project.tool("wrangler", "deploy", "--dry-run", "--outdir", "out");
}

async function bundleWithEsbuild(worker, options) {
  project.write("worker.js", worker);
  await build({
    absWorkingDir: project.root,
    entryPoints: ["worker.js"],
    outdir: "out",
    bundle: true,
    format: "esm",
    conditions: ["workerd"],
    logLevel: "silent",
    ...options,
  });
}

/** Runs the bundle in workerd, with the `.wasm` files that lie beside it, and gives its report. */
function runBundle() {
  const modules = readdirSync(project.path("out"))
    .filter((name) => name.endsWith(".wasm"))
    .map((name) => `, (name = "${name}", wasm = embed "out/${name}")`);
  project.write(
    "config.capnp",
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      modules = [(name = "worker.js", esModule = embed "out/worker.js")${modules.join("")}],
      compatibilityDate = "${COMPATIBILITY_DATE}"))]);`,
  );
  return reported(project.tool("workerd", "test", "config.capnp"));
}

describe("bundled by Wrangler with no settings", () => {
  test("a worker starts every WebAssembly module, and gives Node's bytes", () => {
    bundleWithWrangler(COUNTING_WORKER);
    expect(runBundle()).toEqual(inWebAssembly);
  });

  test("the engine runs as WebAssembly in global scope", () => {
    bundleWithWrangler(`
      import { applyDelta, createDelta, getBackend } from "@fossildelta/engine";
      const result = { backend: getBackend(), target: applyDelta([1, 2], createDelta([1, 2], [1, 2, 3])) };
      export default { test: () => console.log(JSON.stringify(result)) };`);
    expect(runBundle()).toEqual({ backend: "wasm", target: [1, 2, 3] });
  });

  test("require gives the ordinary build, which runs as JavaScript", () => {
    bundleWithWrangler(`
      const { applyDelta, createDelta, getBackend } = require("@fossildelta/engine");
      const { applyPatch, createPatch } = require("@fossildelta/patch");
      export default {
        async test() {
          const delta = applyDelta([1], createDelta([1], [1, 2]));
          const patch = [...(await applyPatch([1], await createPatch([1], [1, 3])))];
          console.log(JSON.stringify({ backend: getBackend(), delta, patch }));
        },
      };`);
    expect(runBundle()).toEqual({ backend: "js", delta: [1, 2], patch: [1, 3] });
  });
});

describe("bundled by esbuild", () => {
  test("without the condition, a worker gives Node's bytes in JavaScript", async () => {
    await bundleWithEsbuild(COUNTING_WORKER, { conditions: [] });
    expect(runBundle()).toEqual(inJavaScript);
  });

  test("with the copy loader, a worker gives Node's bytes in WebAssembly", async () => {
    await bundleWithEsbuild(COUNTING_WORKER, { loader: { ".wasm": "copy" } });
    expect(runBundle()).toEqual(inWebAssembly);
  });

  test.each([
    ["a URL", { loader: "dataurl" }],
    ["bytes, which workerd will not compile", { loader: "binary" }],
    ["nothing", { loader: "empty" }],
    ["a function", { loader: "js", contents: "export default async function init() {}" }],
  ])("a worker falls back to JavaScript if the import gives %s", async (_, loaded) => {
    const setup = (bundler) =>
      bundler.onLoad({ filter: /\.wasm$/ }, () => ({ contents: "\0asm\x01\0\0\0", ...loaded }));
    await bundleWithEsbuild(COUNTING_WORKER, { plugins: [{ name: "wasm", setup }] });
    expect(runBundle()).toEqual(inJavaScript);
  });
});

describe("under the condition in Node", () => {
  async function outputOf(program) {
    await bundleWithEsbuild(program, { platform: "node", target: "node20", loader: { ".wasm": "binary" } });
    return project.run(process.execPath, "out/worker.js");
  }

  test("an import that gives bytes is compiled", async () => {
    const output = await outputOf(`${COUNTING_WORKER} await test();`);
    expect(reported(output)).toEqual(inWebAssembly);
  });

  test.each([
    ["engine", "applyDeltaFile"],
    ["patch", "applyPatchFile"],
  ])("@fossildelta/%s/node throws the DeltaError of the main entry", async (name, apply) => {
    const output = await outputOf(`
      import { DeltaError } from "@fossildelta/${name}";
      import { ${apply} } from "@fossildelta/${name}/node";
      await ${apply}("main.js", new Uint8Array(99), "out/new").catch((error) => console.log(error instanceof DeltaError));`);
    expect(output).toBe("true\n");
  });
});

test("TypeScript finds the types under the condition", () => {
  const use = `
    import { createDelta } from "@fossildelta/engine";
    import { applyDeltaFile } from "@fossildelta/engine/node";
    import { createPatch } from "@fossildelta/patch";
    import { applyPatchFile } from "@fossildelta/patch/node";
    export const used = [createDelta, applyDeltaFile, createPatch, applyPatchFile];`;
  const files = ["use.mts", "use.cts"];
  for (const name of files) project.write(name, use);
  const compilerOptions = {
    module: "node16",
    customConditions: ["workerd"],
    strict: true,
    noEmit: true,
    types: [],
  };
  project.write("tsconfig.json", JSON.stringify({ files, compilerOptions }));
  expect(project.run(`${ROOT}node_modules/.bin/tsc`)).toBe("");
});
