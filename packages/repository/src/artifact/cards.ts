// The text of a structural artifact: one card a line, each a letter and its arguments, sealed by a Z card.
// Strings here hold one character for each byte, so that they compare as Fossil compares them.
import { createHash } from "node:crypto";
import { artifactError } from "../error";

const SIGNED = /^-----BEGIN (PGP|SSH) SIGNED MESSAGE-----/;
/** `Z`, a space, 32 digits and a line feed. */
const Z_CARD_BYTES = 35;
const ESCAPES: Record<string, string> = { s: " ", t: "\t", n: "\n", r: "\r", v: "\v", f: "\f", 0: "\0" };

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Removes the PGP or SSH signature around an artifact's cards, if there is one. The signature is not checked. */
function unwrap(bytes: Buffer): Buffer {
  const scheme = SIGNED.exec(bytes.toString("latin1", 0, 40))?.[1];
  const blank = scheme && /\n\r?\n/.exec(bytes.toString("latin1", 0, 4096));
  if (!blank) return bytes;
  // Fossil accepts the header without a signature block too.
  const end = bytes.lastIndexOf(`\n-----BEGIN ${scheme} SIGNATURE-----`) + 1 || bytes.length;
  return bytes.subarray(blank.index + blank[0].length, end);
}

/** The letter of an artifact's first card, if it begins with a card and ends in a Z card. */
export function firstLetter(bytes: Uint8Array): string | undefined {
  const cards = unwrap(asBuffer(bytes));
  const isSealed = /^\nZ \w{32}\n$/.test(cards.toString("latin1", cards.length - Z_CARD_BYTES - 1));
  return isSealed ? /^[A-Y](?= )/.exec(cards.toString("latin1", 0, 2))?.[0] : undefined;
}

/** Whether an artifact begins and ends as a manifest does. */
export function looksLikeManifest(bytes: Uint8Array): boolean {
  return (
    firstLetter(bytes) !== undefined &&
    /^[BC] \S+\n[CD] /.test(unwrap(asBuffer(bytes)).toString("latin1", 0, 4096))
  );
}

/** Checks an artifact's Z card, and returns the cards before it. */
export function sealedCards(hash: string, bytes: Uint8Array): Buffer {
  const cards = unwrap(asBuffer(bytes));
  const sealed = cards.subarray(0, Math.max(cards.length - Z_CARD_BYTES, 0));
  const declared = /^Z ([0-9a-f]{32})\n$/.exec(cards.toString("latin1", sealed.length))?.[1];
  if (!declared || sealed.at(-1) !== 0x0a)
    throw artifactError("BAD_MANIFEST", hash, "is not a manifest: it does not end in a Z card.");
  const found = createHash("md5").update(sealed).digest("hex");
  if (found !== declared)
    throw artifactError("BAD_Z_CARD", hash, `has the Z card ${declared}, but its cards give ${found}.`);
  return sealed;
}

/** Each card before the Z card, as its letter and then its arguments. */
export function* readCards(hash: string, bytes: Uint8Array): Generator<string[]> {
  const text = sealedCards(hash, bytes).toString("latin1");
  let letter = "A";
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    const card = text.slice(start, end).split(" ");
    if (card[0].length !== 1 || card[0] < letter || card[0] >= "Z") {
      throw artifactError(
        "BAD_MANIFEST",
        hash,
        `is not a manifest: at byte ${start} there is no card, or one out of order.`,
      );
    }
    letter = card[0];
    yield card;
  }
}

export function unescapeArgument(argument: string): string {
  return argument.includes("\\")
    ? argument.replace(/\\([\s\S])/g, (_, character) => ESCAPES[character] ?? character)
    : argument;
}

export function escapeArgument(argument: string): string {
  return argument.replace(
    /[ \t\n\r\v\f\0\\]/g,
    (character) => `\\${Object.keys(ESCAPES).find((key) => ESCAPES[key] === character) ?? character}`,
  );
}

/** The artifact that these cards make, with its Z card. */
export function sealCards(cards: string[]): Uint8Array {
  const text = cards.map((card) => `${card}\n`).join("");
  return Buffer.from(`${text}Z ${createHash("md5").update(text, "latin1").digest("hex")}\n`, "latin1");
}

/** The text that a string of bytes spells in UTF-8. */
export function toText(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? Buffer.from(bytes, "latin1").toString() : bytes;
}
