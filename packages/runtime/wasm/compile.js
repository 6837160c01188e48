// Compiles kernels to WebAssembly. A primitive that has a twin in this folder is replaced by that twin.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import asc from "assemblyscript/asc";
import { buildSync, transformSync } from "esbuild";
import { inlineCalls } from "./inline.js";

const FLAGS = "-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory".split(" ");
/** Where the compiler looks for an import of the primitives. */
const PRIMITIVE = /@fossildelta\/runtime\/primitives\/([\w-]+\.ts)$/;
/**
 * V8 does not inline WebAssembly, and Binaryen inlines only small functions. A hot function asks for it with this tag at
 * the end of its comment, since TypeScript allows no decorator on a function.
 */
const INLINE_TAG = /@inline\s*\*\//g;

function readSource(name) {
  // On Windows the compiler asks for these with backslashes.
  const primitive = PRIMITIVE.exec(name.replaceAll("\\", "/"))?.[1];
  const places = primitive
    ? ["./", "../src/primitives/"].map((folder) =>
        fileURLToPath(new URL(folder + primitive, import.meta.url)),
      )
    : [name];
  const path = places.find(existsSync);
  return path ? readFileSync(path, "utf8").replace(INLINE_TAG, "*/ @inline ") : null;
}

async function compile(entry) {
  let binary;
  const { error, stderr } = await asc.main(
    [entry, "--outFile", "module.wasm", ...FLAGS, ...(process.env.WASM_NAMES ? ["--debug"] : [])],
    {
      readFile: readSource,
      writeFile: (_name, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`${entry}: ${error.message}\n${stderr}`);
  return Buffer.from(binary);
}

/**
 * A byte as ASCII. One of 90 characters gives its remainder by 90, and "}" or "~" before that adds 90 or 180. Gzip
 * packs this better than hex or base64, since most bytes stay one character and repeats stay repeats.
 */
function spell(byte) {
  return ["", "}", "~"][Math.floor(byte / 90)] + String.fromCharCode(35 + ((byte + 64) % 90));
}

/** Puts the value of each named number in place of its name. That is smaller, and quicker in an interpreter. */
function inlineConstants(source) {
  const values = {};
  const rest = source.replace(/^var ([A-Z][A-Z\d_]*) = (.*);$/gm, (_, name, expression) => {
    values[name] = runInNewContext(expression, { ...values });
    return "";
  });
  const define = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, `${value}`]));
  return transformSync(rest, { define, minifySyntax: true }).code;
}

/**
 * The source of a function that starts a kernel as JavaScript on a memory. Like an instance of a module, each
 * result has variables of its own, so that jobs can take turns.
 */
function scriptSource(name, entry, inlinedCharacters) {
  const { text } = buildSync({ entryPoints: [entry], bundle: true, format: "esm", write: false })
    .outputFiles[0];
  const [, body, exported] = /^(.*)^export (\{[^}]*\});/ms.exec(
    inlineConstants(inlineCalls(text, inlinedCharacters)),
  );
  return `export function ${name}(memory: object): object {
const { bytes, view, words } = memory;
${body}return ${exported.replace(/(\w+) as (\w+)/g, "$2: $1")};
}
`;
}

/**
 * Writes the file at `path`, which exports each kernel twice: as inlined WebAssembly under the name `module`, and as
 * JavaScript under the name `script`. The folder `workerd.generated` beside it gets a file with the same exports,
 * which imports each module from its `file`. In the JavaScript, functions of up to `inlinedCharacters` are inlined.
 */
export async function writeKernels(path, kernels) {
  const folder = join(dirname(path), "workerd.generated");
  mkdirSync(folder, { recursive: true });
  let inlining = "// @ts-nocheck\n";
  let importing = inlining;
  for (const { entry, module, script, file, inlinedCharacters = 0 } of kernels) {
    const binary = await compile(entry);
    const fallback = scriptSource(script, entry, inlinedCharacters);
    writeFileSync(join(folder, file), binary);
    inlining += `export const ${module} = ${JSON.stringify(Array.from(binary, spell).join(""))};\n${fallback}`;
    importing += `export { default as ${module} } from "./${file}";\n${fallback}`;
  }
  writeFileSync(path, inlining);
  writeFileSync(join(folder, "index.ts"), importing);
}
