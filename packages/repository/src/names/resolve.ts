// Check-in names, tried in the order of Fossil 2.21. docs/repositories.md lists the forms.
import { RepositoryError } from "../error";
import { alongBranch } from "./branches";
import type { History, Id } from "./history";
import { expandCompact, parseTime, roundUp, startsWithDate } from "./time";

/** Finds the check-in that is checked out, if the repository was opened through a checkout. */
type Current = (() => Id | undefined) | undefined;

const CHECKOUT_NAME = /^(current|next|prev|previous)$/;
const LISTED_CANDIDATES = 10;
/** Fossil forgives the punctuation that follows a name in a sentence. */
const PUNCTUATION = /^[._)>!?,]+$/;

export function rejectAmbiguous(name: string, candidates: string[]): never {
  const more = candidates.length > LISTED_CANDIDATES ? ", and more" : "";
  throw new RepositoryError(
    "AMBIGUOUS_NAME",
    `${JSON.stringify(name)} is ambiguous: ${candidates.slice(0, LISTED_CANDIDATES).join(", ")}${more}.`,
    { candidates },
  );
}

/** The hex digits of a hash prefix, in lower case. */
export function hashPrefix(name: string): string | undefined {
  return /^[0-9a-f]{4,64}$/i.exec(name.replace(/^\[(.*?)\]?$/, "$1"))?.[0].toLowerCase();
}

function byTime(
  history: History,
  text: string,
  tag?: string,
  isLocal: boolean = history.usesLocalTime(),
): Id | undefined {
  const until = parseTime(text, isLocal);
  return Number.isNaN(until) ? undefined : history.newest({ tag, until });
}

function inCheckout(history: History, name: string, current: Current): Id | undefined {
  const id = CHECKOUT_NAME.test(name) ? current?.() : undefined;
  if (id === undefined || !history.exists(id)) return undefined;
  if (name === "current") return id;
  return name === "next" ? history.childOf(id) : history.placeOf(id).primaryParent;
}

/** Whether a name with a colon has a known prefix or ends in a time. Any other such name can only be a tag. */
function isPrefixed(prefix: string, rest: string): boolean {
  return (
    ["date", "local", "utc", "tag", "rid"].includes(prefix) ||
    startsWithDate(rest) ||
    expandCompact(rest) !== undefined
  );
}

/** A prefixed name never falls through to the later forms. */
function byPrefixed(history: History, prefix: string, rest: string): Id | undefined {
  if (prefix === "date") return byTime(history, roundUp(expandCompact(rest) ?? rest));
  if (prefix === "local") return byTime(history, rest, undefined, false);
  if (prefix === "utc") return byTime(history, `${roundUp(rest)}Z`);
  if (prefix === "tag") return history.newest({ tag: rest });
  if (prefix === "rid" && /^\d+$/.test(rest)) return history.exists(Number(rest)) ? Number(rest) : undefined;
  const time = rest.replace(/utc$/i, "Z");
  return byTime(history, roundUp(expandCompact(time) ?? time), prefix);
}

function byPlainName(history: History, name: string): Id | undefined {
  const prefix = hashPrefix(name);
  const matches = prefix === undefined ? [] : history.withPrefix(prefix);
  if (matches.length > 1)
    rejectAmbiguous(
      name,
      matches.map(({ hash }) => hash),
    );
  const compact = expandCompact(name);
  return (
    matches[0]?.id ??
    history.newest({ tag: name }) ??
    (compact ? byTime(history, roundUp(compact)) : undefined)
  );
}

function byName(history: History, name: string, current: Current, mayTrim = true): Id | undefined {
  const special = name === "tip" ? history.newest({}) : inCheckout(history, name, current);
  const early = special || (startsWithDate(name) ? byTime(history, roundUp(name)) : undefined);
  if (early) return early;
  const colon = name.indexOf(":");
  const [prefix, rest] = [name.slice(0, colon), name.slice(colon + 1)];
  if (colon >= 0 && isPrefixed(prefix, rest)) return byPrefixed(history, prefix, rest);
  let found = byPlainName(history, name);
  for (const cut of mayTrim ? [1, 2] : []) {
    if (name.length > 3 + cut && PUNCTUATION.test(name.slice(-cut)))
      found ??= byName(history, name.slice(0, -cut), current, false);
  }
  return found;
}

export function resolveName(history: History, name: string, current: Current): Id {
  const parts = name.split(":");
  const depth = parts.findIndex(
    (part, index) => index === parts.length - 1 || !["root", "start", "merge-in"].includes(part),
  );
  let id = byName(history, parts.slice(depth).join(":"), current);
  for (const prefix of parts.slice(0, depth).reverse()) id &&= alongBranch(history, prefix, id);
  if (id !== undefined) return id;
  const hint =
    current === undefined && CHECKOUT_NAME.test(parts[depth])
      ? " That name needs the folder of a checkout."
      : "";
  throw new RepositoryError("UNKNOWN_NAME", `No check-in is named ${JSON.stringify(name)}.${hint}`);
}
