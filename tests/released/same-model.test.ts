// One changed bit of the patch model would make every later decision of a window differ. So the release and today's two
// backends must read each other's patches, for each kind of program and for both models.
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { expectBytes, join, noise } from "../tools/bytes";
import { PROCESSORS, programPair } from "../tools/programs";
import { hasRelease, importRelease } from "../tools/released";

/** Enough work that the level `default` takes the light model. */
const FUNCTIONS = 1500;

/** ADRP with a load in place of its ADD. The offset counts in units of 2^`scale` bytes. */
const arm64With = (load, scale) => ({
  ...PROCESSORS.arm64,
  data(at, to) {
    const lower = Uint32Array.of(load | 0x21 | (((to & 4095) >> scale) << 10));
    return [...PROCESSORS.arm64.data(at, to).slice(0, 4), ...new Uint8Array(lower.buffer)];
  },
});

/** A 32-bit ELF file, whose code is cut into equal sections at these addresses. */
function elfAt(addresses, code) {
  const head = Buffer.alloc(4096);
  head.write("\x7fELF\x01", "latin1");
  head.writeUInt32LE(52, 28);
  head.writeUInt16LE(32, 42);
  head.writeUInt16LE(addresses.length, 44);
  const length = (code.length / addresses.length) & -4;
  addresses.forEach((address, index) => {
    for (const [field, value] of [1, head.length + index * length, address, address, length].entries())
      head.writeUInt32LE(value, 52 + 32 * index + 4 * field);
  });
  return join(head, code);
}

const pairOf = (processor) => programPair(processor, FUNCTIONS);
const PAIRS = {
  ...Object.fromEntries(Object.keys(PROCESSORS).map((name) => [name, () => pairOf(name)])),
  "arm64 that loads words": () => pairOf(arm64With(0xb9400000, 2)),
  "arm64 that loads vectors": () => pairOf(arm64With(0x3dc00000, 4)),
  "addresses across 2^31": () => pairOf("x86").map((code) => elfAt([0x7fff0000], code)),
  "addresses across 2^32": () => pairOf("arm").map((code) => elfAt([0xffff0000], code)),
  "sections far apart": () => pairOf("x86").map((code) => elfAt([0x1000, 0x80000000, 0xf0000000], code)),
  "new bytes of few values": () => [noise(20_000, 1, 12), noise(20_000, 2, 12)],
};

describe.skipIf(!hasRelease).each([
  ["WebAssembly", WebAssembly],
  ["JavaScript", undefined],
])("today's model in %s and the release's", (_, platform) => {
  let today, released;
  beforeAll(async () => {
    released = await importRelease("@fossildelta/patch");
    vi.resetModules().stubGlobal("WebAssembly", platform);
    today = await import("../../packages/patch/src/index");
  });
  afterAll(() => vi.unstubAllGlobals());

  describe.each(["default", "max"])("at the level %s", (level) => {
    test.each(Object.keys(PAIRS))("agree on %s", async (name) => {
      const [source, target] = PAIRS[name]();
      const ours = await today.createPatch(source, target, { level });
      const theirs = await released.createPatch(source, target, { level });
      expect(ours.length).toBeLessThan(target.length * 0.6);
      expectBytes(await released.applyPatch(source, ours), target);
      expectBytes(await today.applyPatch(source, theirs), target);
    });
  });
});
