import { readFileSync, writeFileSync } from "node:fs";
import type { Options } from "tsup";
import { command } from "../../tsup.base";

// The command's start should add under 30 ms to Node's own. Loading commander as a package takes a third of
// that, so it is bundled, and without `child_process`, which it needs only to start external subcommands.
const withoutChildProcess: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "without-child-process",
  setup(build) {
    build.onLoad({ filter: /commander.lib.command\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("require('node:child_process')", "undefined"),
    }));
  },
};

export default {
  ...command,
  minifyWhitespace: true,
  esbuildPlugins: [withoutChildProcess],
  onSuccess: async () =>
    writeFileSync("dist/LICENSE.commander", readFileSync("node_modules/commander/LICENSE")),
} satisfies Options;
