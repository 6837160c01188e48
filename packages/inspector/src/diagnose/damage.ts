// The ways in which a delta gets mangled or wrapped, and how to undo each.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: formats are known by their magic bytes
import { encodeUtf8 } from "@fossildelta/runtime/text/utf8";
import { decode, isUtf8 } from "../utf8";
import { BOM, fromLatin1, latin1, toCrlf, toggleBom, toLineFeeds } from "./byte-text";
import type { Cause } from "./diagnosis";

export interface Damage {
  cause: Cause;
  message: string;
  /** What the first bytes look like, as Latin-1. */
  sign: RegExp;
  /** Whether the sign alone proves it. Otherwise, undoing it must give a sound delta or a clear cause. */
  certain?: boolean;
  /** Each gives a guess at the original. One that does not apply gives nothing or throws. */
  undo: ((bytes: Uint8Array) => Uint8Array | false)[];
}

const encode = (text: string): Uint8Array => encodeUtf8(text);
const fromUtf16 = (order: "le" | "be") => (bytes: Uint8Array) => {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = new Uint16Array(bytes.length >> 1).map((_, index) =>
    view.getUint16(2 * index, order === "le"),
  );
  return encode(latin1(units).replace(/^\ufeff/, ""));
};
const afterHeader = (bytes: Uint8Array): number => bytes.indexOf(0x0a) + 1;
const hasHighBytes = (bytes: Uint8Array): boolean => bytes.some((byte) => byte > 0x7f);

function fromHex(bytes: Uint8Array): Uint8Array | false {
  const digits = latin1(bytes).replace(/\s/g, "");
  return (
    !/[^0-9a-f]/i.test(digits) &&
    new Uint8Array(digits.length >> 1).map((_, index) =>
      Number.parseInt(digits.slice(2 * index, 2 * index + 2), 16),
    )
  );
}

/** Removes from the end of each line the same blanks that follow the header. */
function withoutTrailingSpaces(bytes: Uint8Array): Uint8Array {
  const text = latin1(bytes);
  const [added = "", lineEnd = ""] = /[ \t]+(\r?\n)/.exec(text) ?? [];
  return fromLatin1(text.replaceAll(added, lineEnd));
}

export const HEADER = /^[\w~]{1,6}\n/;
const UTF_16 = "It was saved as UTF-16, as a PowerShell redirect does.";

export const DAMAGES: readonly Damage[] = [
  {
    cause: "bom",
    message: "A byte order mark was put before it.",
    sign: new RegExp(`^${BOM}`),
    certain: true,
    undo: [toggleBom],
  },
  {
    cause: "utf-16",
    message: UTF_16,
    sign: /^(\xff\xfe|([\w~]\0)+[\r\n]\0)/,
    certain: true,
    undo: [fromUtf16("le")],
  },
  {
    cause: "utf-16",
    message: UTF_16,
    sign: /^(\xfe\xff|(\0[\w~])+\0[\r\n])/,
    certain: true,
    undo: [fromUtf16("be")],
  },
  {
    cause: "crlf",
    message: "Its line ends were turned to CRLF, as git or an editor does.",
    sign: /^[\w~]{1,6}\r\n/,
    certain: true,
    // If the target has CRLF of its own, only the header has changed.
    undo: [toLineFeeds, (bytes) => toLineFeeds(bytes, afterHeader(bytes))],
  },
  {
    cause: "crlf",
    message: "Its line ends were turned to CR.",
    sign: /^[\w~]{1,6}\r(?!\n)/,
    undo: [(bytes) => bytes.map((byte) => (byte === 0x0d ? 0x0a : byte))],
  },
  {
    cause: "crlf",
    message: "The CRLF line ends in it were turned to LF, as git or an editor does.",
    sign: HEADER,
    undo: [(bytes) => !bytes.includes(0x0d) && toCrlf(bytes, afterHeader(bytes))],
  },
  {
    cause: "encoding",
    message: "It was converted between UTF-8 and Latin-1.",
    sign: HEADER,
    undo: [
      (bytes) =>
        hasHighBytes(bytes) &&
        isUtf8(bytes) &&
        !/[^\0-\xff]/.test(decode(bytes)) &&
        fromLatin1(decode(bytes)),
      (bytes) => !isUtf8(bytes) && encode(latin1(bytes)),
    ],
  },
  {
    cause: "encoding",
    message: "Its accented letters were composed or decomposed by Unicode normalisation.",
    sign: HEADER,
    undo: ["NFC", "NFD"].map(
      (form) => (bytes) => hasHighBytes(bytes) && isUtf8(bytes) && encode(decode(bytes).normalize(form)),
    ),
  },
  {
    cause: "trailing-spaces",
    message: "Spaces were added at the ends of its lines.",
    sign: /^[\w~]{1,6}[ \t]+\r?\n/,
    certain: true,
    undo: [withoutTrailingSpaces],
  },
  {
    cause: "json",
    message: "It is quoted as a JSON string. Parse that first.",
    sign: /^\s*"/,
    undo: [(bytes) => encode(JSON.parse(decode(bytes)))],
  },
  {
    cause: "hex",
    message: "It is written in hex. Decode that first.",
    sign: /^[0-9a-f\s]{8,}$/i,
    undo: [fromHex],
  },
  {
    cause: "base64",
    message: "It is written in base64. Decode that first.",
    sign: /^[\w+/\s-]{6,}[=\s]*$/,
    undo: [(bytes) => fromLatin1(atob(latin1(bytes).replaceAll("-", "+").replaceAll("_", "/")))],
  },
];

/** Other formats, by their first bytes as Latin-1. */
export const FORMATS: readonly [Cause, RegExp, string][] = [
  [
    "patch",
    /^\xf6DP/,
    "It is a patch, not a delta. Apply it with @fossildelta/patch or `fossildelta apply`.",
  ],
  ["gzip", /^\x1f\x8b/, "It is gzip data. Decompress it first."],
  [
    "zstd",
    /^\x28\xb5\x2f\xfd/,
    "It is zstd data. Decompress it first, or, if it is a patch, apply it with zstd.",
  ],
  ["xz", /^\xfd7zXZ\0/, "It is xz data. Decompress it first."],
  ["bzip2", /^BZh[1-9](1AY&SY|\x17rE8P\x90)/, "It is bzip2 data. Decompress it first."],
  ["lz4", /^\x04"M\x18/, "It is LZ4 data. Decompress it first."],
  ["zip", /^PK\x03\x04/, "It is a zip archive. Unpack it first."],
  [
    "zlib",
    /^(\0[\s\S]{3})?x[\x01^\x9c\xda]/,
    "It is zlib data. Inflate it first; in a Fossil repository, four bytes of length precede it.",
  ],
  ["vcdiff", /^\xd6\xc3\xc4/, "It is a VCDIFF delta, not a Fossil one. Apply it with xdelta3."],
  [
    "bsdiff",
    /^(BSDIFF4|ENDSLEY\/BSDIFF4|BSDF2)/,
    "It is a bsdiff patch, not a Fossil delta. Apply it with bspatch.",
  ],
  [
    "unified-diff",
    /^(diff -|Index: |From [0-9a-f]{40} |@@ -\d|--- .*\r?\n\+\+\+ )/,
    "It is a unified diff, not a Fossil delta. Apply it with patch.",
  ],
];
