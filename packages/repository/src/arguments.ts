// Checks of what callers pass.
import { rejectType, typeName } from "@fossildelta/runtime/arguments";
import { toRaw } from "@fossildelta/runtime/node/system-calls";
import { toText } from "./artifact/cards";
import { NOT_SIMPLE, RESERVED } from "./artifact/manifest";
import { RepositoryError } from "./error";
import { parseTime, startsWithDate } from "./names/time";

/** With the `u` flag, a well-formed surrogate pair counts as one character, so only a lone surrogate matches. */
const LONE_SURROGATE = /[\ud800-\udfff]/u;
/** A D card has four digits for the year. */
const [FIRST_TIME, LAST_TIME] = [-30610224000000, 253402300799999];

export function checkString(value: string, name: string): string {
  if (typeof value !== "string") throw new TypeError(`${name} must be a string, got ${typeof value}`);
  return value;
}

export function checkUnicode(text: string, name: string): string {
  if (LONE_SURROGATE.test(text))
    throw new RepositoryError("INVALID_TEXT", `The ${name} has a lone surrogate.`);
  return text;
}

/** Checks a comment, and returns its UTF-8 as a string with one character for each byte. */
export function commentOf(comment: string): string {
  if (checkString(comment, "comment").trim() === "" || comment.includes("\0"))
    throw new RepositoryError("INVALID_TEXT", "A comment must not be blank, nor hold a NUL.");
  return toRaw(checkUnicode(comment, "comment"));
}

/** Checks the name of a user, branch or tag, and returns its UTF-8 as a string with one character for each byte. */
export function nameOf(name: string, what: string): string {
  if (checkString(name, what).trim() === "" || /\p{Cc}/u.test(name))
    throw new RepositoryError(
      "INVALID_TEXT",
      `The ${what} ${JSON.stringify(name)} is blank or has a control character.`,
    );
  return toRaw(checkUnicode(name, what));
}

/** Refuses a path that Fossil could not check out. The path has one character for each byte. */
export function checkPath(path: string): string {
  const text = toText(path);
  const fault = NOT_SIMPLE.test(path)
    ? 'It must be relative, and have no empty, "." or ".." part.'
    : /\\|(?!\t)\p{Cc}/u.test(text) || toRaw(text) !== path
      ? "It must be UTF-8, and have no backslash or control character."
      : path.split("/").some((part) => RESERVED.test(part)) &&
        "Fossil keeps that name for the database of a checkout.";
  if (fault)
    throw new RepositoryError(
      "UNSAFE_PATH",
      `A check-in cannot hold the path ${JSON.stringify(text)}. ${fault}`,
    );
  return path;
}

/** `parseTime` would let 30 February run into March. */
function isRealDay(text: string): boolean {
  const day = text.slice(0, 10);
  return startsWithDate(text) && new Date(parseTime(day, false)).toJSON()?.startsWith(day);
}

/** Checks a date, and returns it in Unix milliseconds. Text without a zone is in UTC. */
export function timeOf(date: Date | string): number {
  if (typeof date !== "string" && typeName(date) !== "Date") rejectType("date", "a Date or a string", date);
  const time =
    typeof date !== "string" ? date.getTime() : isRealDay(date) ? parseTime(date, false) : Number.NaN;
  if (!(time >= FIRST_TIME && time <= LAST_TIME))
    throw new RangeError(
      `date must be a time such as 2024-06-30T14:05:09Z, in the years 1000 to 9999, got ${date}`,
    );
  return time;
}
