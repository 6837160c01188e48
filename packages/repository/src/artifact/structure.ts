// What an artifact means to a repository. Whatever does not parse is plain content, as in Fossil.
import { RepositoryError } from "../error";
import { firstLetter, readCards, sealedCards, unescapeArgument } from "./cards";
import { HASH } from "./hash";
import { type Manifest, parseManifest } from "./manifest";
import { DATE_SHAPE, readDate, readTag, TAG_SHAPE, type TagCard } from "./tags";

export interface Control {
  /** In Unix milliseconds. */
  time: number;
  tags: TagCard[];
  user: string;
}

type Structure =
  | { kind: "check-in"; manifest: Manifest }
  | { kind: "control"; control: Control }
  | { kind: "cluster"; members: string[] }
  /** A wiki page, technote, ticket change, attachment or forum post. Only Fossil indexes these. */
  | { kind: "document" }
  | { kind: "content" };

const CONTENT: Structure = { kind: "content" };

/** Fossil refuses a tag whose name could be taken for a hash, and a date that does not exist. */
function areValid({ time, tags }: Pick<Control, "time" | "tags">): boolean {
  return (
    !Number.isNaN(time) &&
    tags.every(({ name, target }) => !/^[0-9a-f]+$/i.test(name) && (target === "*" || HASH.test(target)))
  );
}

function readControl(cards: string[][]): Structure {
  const tagCards = cards.slice(1, -1).map(([, ...values]) => values);
  const [[, date], [, user = ""]] = [cards[0], cards[cards.length - 1]];
  if (!DATE_SHAPE.test(date) || !tagCards.every((values) => TAG_SHAPE.test(values.join(" ")))) return CONTENT;
  const control = { time: readDate(date), tags: tagCards.map(readTag), user: unescapeArgument(user) };
  return areValid(control) ? { kind: "control", control } : CONTENT;
}

function parse(hash: string, bytes: Uint8Array): Structure {
  const text = sealedCards(hash, bytes).toString("latin1");
  // The text of a W card runs over lines, so these cannot be read card by card.
  if (/^(A .*\n|(.*\n){0,2}D .*\n([E-U] .*\n){0,9}?W \d+\n|D .*\nJ )/.test(text.slice(0, 65536)))
    return { kind: "document" };
  if (text.startsWith("M ")) {
    const members = Array.from(readCards(hash, bytes), ([letter, ...values]) =>
      letter === "M" ? values.join(" ") : "",
    );
    return members.every((member) => HASH.test(member)) ? { kind: "cluster", members } : CONTENT;
  }
  // A control artifact has only a date, tags of other artifacts, and a user.
  if (/^D .*\nT /.test(text)) {
    const cards = [...readCards(hash, bytes)];
    const isControl = cards.slice(1, -1).every(([letter, , target]) => letter === "T" && target !== "*");
    if (isControl && cards.length > 2 && cards[cards.length - 1][0] === "U") return readControl(cards);
  }
  const manifest = parseManifest(hash, bytes);
  return areValid(manifest) ? { kind: "check-in", manifest } : CONTENT;
}

export function structureOf(hash: string, bytes: Uint8Array): Structure {
  try {
    return firstLetter(bytes) === undefined ? CONTENT : parse(hash, bytes);
  } catch (error) {
    if (error instanceof RepositoryError) return CONTENT;
    throw error;
  }
}
