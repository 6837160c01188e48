// Compiles kernels to WebAssembly. A primitive that has a twin in this folder is replaced by that twin.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const FLAGS = "-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory".split(" ");
/** Where the compiler looks for an import of the primitives. */
const PRIMITIVE = /@fossildelta\/runtime\/primitives\/([\w-]+\.ts)$/;

function readSource(name) {
  const primitive = PRIMITIVE.exec(name)?.[1];
  const places = primitive
    ? ["./", "../src/primitives/"].map((folder) =>
        fileURLToPath(new URL(folder + primitive, import.meta.url)),
      )
    : [name];
  const path = places.find(existsSync);
  return path ? readFileSync(path, "utf8") : null;
}

/** Lets the optimiser inline small functions, since shared code cannot carry `@inline`. */
class InlineSmallFunctions {
  afterCompile() {
    this.binaryen.setAlwaysInlineMaxSize(60);
    this.binaryen.setFlexibleInlineMaxSize(60);
    this.binaryen.setAllowInliningFunctionsWithLoops(true);
  }
}

async function compile(entry) {
  let binary;
  const { error, stderr } = await asc.main(
    [entry, "--outFile", "module.wasm", ...FLAGS, ...(process.env.WASM_NAMES ? ["--debug"] : [])],
    {
      transforms: [InlineSmallFunctions],
      readFile: readSource,
      writeFile: (_name, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`${entry}: ${error.message}\n${stderr}`);
  return Buffer.from(binary);
}

/** Writes a source file with a constant for each entry. It holds the module in hex, which gzip packs better than base64. */
export async function writeModules(path, entries) {
  let source = "";
  for (const [name, entry] of Object.entries(entries))
    source += `export const ${name} = "${(await compile(entry)).toString("hex")}";\n`;
  writeFileSync(path, source);
}
