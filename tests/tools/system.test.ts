import { expect, test } from "vitest";
import * as system from "./system";

// Some tests check less where something is lacking, so a broken probe would weaken them without a skip.
test.runIf(process.platform === "linux")("Linux has every capability", () => {
  const { IS_WINDOWS, isRoot, ...capabilities } = system;
  expect(Object.keys(capabilities).filter((name) => !capabilities[name])).toEqual([]);
});
