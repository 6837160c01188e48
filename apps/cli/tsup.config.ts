// As little code as can be is loaded, to keep the command's start short.
import { readFileSync, writeFileSync } from "node:fs";
import type { Options } from "tsup";
import { command } from "../../tsup.base";

const shortStart: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "short-start",
  setup(build) {
    // Each command is a bundle of its own.
    build.onResolve({ filter: /^\.\.\/commands\// }, ({ path }) => ({
      path: `${path.slice(1)}.cjs`,
      external: true,
    }));
    // Commander is bundled, and without `child_process`, which it needs only for external subcommands.
    build.onLoad({ filter: /commander.lib.command\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("require('node:child_process')", "undefined"),
    }));
  },
};

export default {
  ...command,
  entry: ["src/main.ts", "src/commands/*.ts", "!**/*.test.ts"],
  minify: true,
  external: ["libsql"],
  esbuildPlugins: [shortStart],
  esbuildOptions(options) {
    // `import()` becomes `require()`, which spares the start of the ESM loader.
    options.supported = { "dynamic-import": false };
  },
  onSuccess: async () =>
    writeFileSync("dist/LICENSE.commander", readFileSync("node_modules/commander/LICENSE")),
} satisfies Options;
