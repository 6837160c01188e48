// The quick run: the libraries' own tests, on their sources, without those tagged `slow`.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import complete from "./vitest.config.ts";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: { alias: [{ find: /^@fossildelta\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` }] },
  test: {
    ...complete.test,
    include: ["packages/*/src/**/*.test.ts"],
    globalSetup: ["tests/tools/leftovers.ts", "tests/tools/compile-kernels.ts"],
  },
});
