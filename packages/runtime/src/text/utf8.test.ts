import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { coded, expectBytes } from "../../../../tests/tools/bytes";

const [Decoder, Encoder] = [TextDecoder, TextEncoder];
afterEach(() => vi.unstubAllGlobals());

async function loadWith(globals) {
  vi.resetModules();
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  return { ...(await import("./utf8")), ...(await import("./strings")) };
}

function strictly(bytes) {
  try {
    return new Decoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** The bytes at which the rules of UTF-8 change. */
const EDGES = [
  0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbb, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5,
];

describe.each([
  ["the platform's classes", {}],
  ["no classes", { TextDecoder: undefined, TextEncoder: undefined }],
  [
    "a decoder that ignores its options",
    {
      TextDecoder: class extends Decoder {
        constructor() {
          super("utf-8");
        }
      },
    },
  ],
  [
    "a decoder that is never fatal",
    {
      TextDecoder: class extends Decoder {
        constructor() {
          super("utf-8", { ignoreBOM: true });
        }
      },
    },
  ],
  [
    "a decoder that gives up in silence",
    {
      TextDecoder: class extends Decoder {
        decode(bytes) {
          return bytes.length > 3 ? "" : super.decode(bytes);
        }
      },
    },
  ],
])("with %s", (_, globals) => {
  test("text goes to the same bytes and back", async () => {
    const { encodeText, decodeText } = await loadWith(globals);
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), fc.constantFrom(0, undefined), (text, slot) => {
        expectBytes(encodeText(text, "text", slot), new Encoder().encode(text));
        expect(decodeText(new Encoder().encode(text), "text")).toBe(text);
      }),
      { examples: [[`\ufeff${"a🟢é货".repeat(9000)}`, 0]] },
    );
    expect(() => decodeText(Uint8Array.of(0xc3), "text")).toThrow(coded("INVALID_TEXT"));
  });

  test("exactly the bytes that are UTF-8 are decoded", async () => {
    const { decodeUtf8 } = await loadWith(globals);
    const edges = fc
      .array(fc.constantFrom(...EDGES), { maxLength: 4 })
      .map((bytes) => Uint8Array.from(bytes));
    fc.assert(
      fc.property(edges, (bytes) => decodeUtf8(bytes) === strictly(bytes)),
      { numRuns: 20_000 },
    );
    expect(decodeUtf8(Uint8Array.of(97, 0xe2, 0x82, 98), true)).toBe("a\ufffdb");
  });
});
