import { defineConfig } from "vitest/config";
import { failOnSkip } from "./tests/tools/fail-on-skip.ts";

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/src/**/*.test.ts", "tests/**/*.test.ts"],
    globalSetup: ["tests/tools/leftovers.ts"],
    setupFiles: ["tests/tools/setup.ts"],
    reporters: process.env.FAIL_ON_SKIP ? ["default", failOnSkip] : ["default"],
    // Built packages run as Node loads them for users, not through Vite's transform.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
    tags: [{ name: "slow", description: "Left out of the unit run" }],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 600_000,
  },
});
