import { expect, test } from "vitest";
import { tablesOf } from "./report";

test("applying is compared with Fossil's C only where both have the same deltas", () => {
  const entries = [
    { method: "Fossil C" },
    ...["default", "classic"].map((method) => ({ method, backend: "wasm" })),
  ].map((who) => ({ ...who, deltaBytes: 10, create: { ms: 1 }, apply: { ms: 1 } }));
  const titlesFor = (kind) => {
    const set = { name: "one", kind, pairs: 1, targetBytes: 100, fossilBytes: 10, entries, tools: [] };
    return tablesOf({ machine: "", skipped: [], sets: [set] }, false, false).map(({ title }) => title);
  };
  expect([titlesFor("own"), titlesFor("hard")]).toEqual([["Creating", "Applying"], ["Creating"]]);
});
