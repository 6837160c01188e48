import type { Reporter } from "vitest/node";

/** Fails a run that skipped any test: where every tool is installed, a skip hides a gap. */
export const failOnSkip: Reporter = {
  onTestRunEnd(modules) {
    for (const module of modules) {
      for (const test of module.children.allTests("skipped")) {
        console.error(`Skipped, and FAIL_ON_SKIP is set: ${test.fullName}`);
        process.exitCode = 1;
      }
    }
  },
};
