import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { DeltaError } from "./error";

test("instanceof holds across two copies of the codec, and for nothing else", async () => {
  vi.resetModules();
  const { DeltaError: Other } = await import("./error");
  class Narrower extends DeltaError {}
  const error = new Other("TRUNCATED", "");
  expect([Other === DeltaError, error instanceof DeltaError, error instanceof Narrower]).toEqual([
    false,
    true,
    false,
  ]);
  expect(new Narrower("TRUNCATED", "") instanceof Narrower).toBe(true);
  for (const value of [
    null,
    undefined,
    1,
    { name: "DeltaError" },
    new Error(),
    runInNewContext("new Error()"),
  ])
    expect(value instanceof DeltaError).toBe(false);
});
