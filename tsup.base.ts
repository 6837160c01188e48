import { join } from "node:path";
import type { Plugin } from "esbuild";
import type { Options } from "tsup";

/** Libraries ship ESM, and CommonJS for loaders that cannot require ESM. */
export const library: Options = {
  entry: ["src/index.ts"],
  format: ["esm", "cjs"],
  target: "es2022",
  dts: {
    // This lets a project compile the types whatever its `lib` is.
    banner: '/// <reference lib="es2018" />',

    // The private runtime package is bundled, so its types must be too.
    compilerOptions: { stripInternal: true, paths: { "@fossildelta/runtime/*": ["../runtime/src/*"] } },
  },
  // Also lets Rollup write the CommonJS, which the default converter cannot do for every generator.
  treeshake: true,
  clean: true,
  removeNodeProtocol: false,
  // Inlines named constants, which V8 would otherwise load from variables inside hot loops.
  minifySyntax: true,
};

/** Puts the kernels that import `.wasm` files, and the code that reads such an import, in place of the inlined ones. */
const importModules: Plugin = {
  name: "import-modules",
  setup(build) {
    build.onResolve({ filter: /\.generated$/ }, ({ resolveDir, path }) => ({
      path: join(resolveDir, path, "../workerd.generated/index.ts"),
    }));
    build.onResolve({ filter: /^\.\/inlined-module$/ }, ({ resolveDir }) => ({
      path: join(resolveDir, "imported-module.ts"),
    }));
  },
};

/** The two entry points share a chunk, and so share their work memory. */
const withNodeEntry: Options = {
  ...library,
  entry: { index: "src/index.ts", node: "src/node/index.ts" },
  splitting: true,
};

/** A library with kernels has a second build for workerd, which runs WebAssembly only from imported files. */
export const libraryWithKernels: Options[] = [
  // The builds run at the same time, so each cleans only its own files.
  { ...withNodeEntry, clean: ["!workerd/**"] },
  {
    ...withNodeEntry,
    outDir: "dist/workerd",
    format: "esm",
    dts: false,
    loader: { ".wasm": "copy" },
    esbuildPlugins: [importModules],
    esbuildOptions(options) {
      options.assetNames = "[name]";
    },
  },
];

/** Commands carry their workspace packages (their devDependencies) inside them. CommonJS starts sooner. */
export const command: Options = {
  entry: ["src/main.ts"],
  format: "cjs",
  target: "node20",
  clean: true,
  removeNodeProtocol: false,
  minifySyntax: true,
};
