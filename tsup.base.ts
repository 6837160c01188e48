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

/** Commands carry their workspace packages (their devDependencies) inside them. CommonJS starts sooner. */
export const command: Options = {
  entry: ["src/main.ts"],
  format: "cjs",
  target: "node20",
  clean: true,
  removeNodeProtocol: false,
  minifySyntax: true,
};
