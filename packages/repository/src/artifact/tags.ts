// T cards, which add and cancel tags, and the D card that dates them.
import { escapeArgument, unescapeArgument } from "./cards";

/** A T card. Its name and value hold one character for each byte. */
export interface TagCard {
  /** `+` tags the target, `*` also its descendants, and `-` cancels the tag. */
  sign: "+" | "*" | "-";
  name: string;
  /** A hash, or `*` for the artifact that has the card. */
  target: string;
  value?: string;
}

/** The prefix of those tags that serve as names of check-ins, such as branches and releases. */
export const SYMBOL = "sym-";
export const DATE_SHAPE = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?$/;
export const TAG_SHAPE = /^[-+*][^ ]+ (\*|[0-9a-f]{40,64})( [^ ]*)?$/;

export function readTag([signedName, target, value]: string[]): TagCard {
  return {
    sign: signedName[0] as TagCard["sign"],
    name: unescapeArgument(signedName.slice(1)),
    target,
    value: value ? unescapeArgument(value) : undefined,
  };
}

/** The cards of some tags, in the order that Fossil requires. */
export function writeTags(tags: TagCard[]): string[] {
  const keyOf = ({ sign, name, target }: TagCard): string => `${sign}${name}\0${target}`;
  return tags
    .toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1))
    .map(
      ({ sign, name, target, value }) =>
        `T ${sign}${escapeArgument(name)} ${target}${value ? ` ${escapeArgument(value)}` : ""}`,
    );
}

/** The Unix milliseconds of a D card's argument, or NaN. */
export function readDate(text: string): number {
  return Date.parse(`${text.slice(0, 19)}Z`) + Math.round(1000 * Number(`0${text.slice(19)}`));
}

export function writeDate(time: number): string {
  return new Date(time).toISOString().slice(0, -1);
}
