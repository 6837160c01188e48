// Compiles the WebAssembly modules and writes them, in hex, which gzip packs better than base64, into a source file that git ignores.
import { readFile, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";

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
  const flags = [
    "-O3",
    "--noAssert",
    "--runtime",
    "stub",
    "--enable",
    "simd",
    "--importMemory",
    "--noExportMemory",
  ];
  const { error, stderr } = await asc.main(
    [entry, "--outFile", "module.wasm", ...flags, ...(process.env.WASM_NAMES ? ["--debug"] : [])],
    {
      transforms: [InlineSmallFunctions],
      readFile: (name, base) => {
        if (name === "src/kernel/primitives.ts") return 'export * from "../../wasm/primitives";';
        return readFile(resolve(base, name), "utf8").catch(() => null);
      },
      writeFile: (_name, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`${entry}: ${error.message}\n${stderr}`);
  return Buffer.from(binary).toString("hex");
}

await writeFile(
  "src/backend/modules.generated.ts",
  `export const KERNEL_MODULE = "${await compile("src/kernel/index.ts")}";
export const ASSEMBLER_MODULE = "${await compile("wasm/assembler.ts")}";
`,
);
