// The cards of a server's reply.
import { toText, unescapeArgument } from "../artifact/cards";
import { framedSize } from "../artifact/frame";
import { HASH } from "../artifact/hash";
import { RepositoryError } from "../error";

/** The most bytes of a reply, as sent or inflated, and of any artifact in it. */
const REPLY_LIMIT = 2 ** 28;
const LINE_LIMIT = 8192;
const LINE_FEED = 10;

/** An artifact as it came, not yet checked: whole, or as a delta against `source`. */
export interface Incoming {
  hash: string;
  source?: string;
  body: Uint8Array;
  /** If this is set, the body is compressed, and this is the size of the artifact. */
  size?: number;
}

export interface Reply {
  artifacts: Incoming[];
  /** Public artifacts that the server has. */
  announced: string[];
  /** Artifacts that the server lacks. */
  requested: string[];
  errors: string[];
  messages: string[];
  projectCode?: string;
  /** The number with which a clone asks for its next part, or "0" if it is complete. */
  sequence?: string;
}

export function rejectReply(fault: string): never {
  throw new RepositoryError("BAD_REPLY", `The server's reply ${fault}.`);
}

export function checkReplySize(size: number): void {
  if (size > REPLY_LIMIT)
    throw new RepositoryError(
      "REPLY_TOO_LARGE",
      "The server's reply, or an artifact in it, is over the limit of 256 MiB.",
    );
}

/** The arguments that each card must have. A hash stands as H, and a number as N. */
const SHAPES = new Map([
  ["file", /^HH?N$/],
  ["cfile", /^HH?NN$/],
  ["igot", /^HN?$/],
  ["gimme", /^H$/],
  ["push", /^.H$/],
  ["clone_seqno", /^N$/],
  ["private", /^$/],
  ...["error", "message", "pragma", "cookie", "pull", "uvigot"].map((name) => [name, /(?:)/] as const),
]);

function checkShape(name: string, values: string[], line: string): void {
  const shape = values
    .map((value) => (HASH.test(value) ? "H" : /^\d{1,15}$/.test(value) ? "N" : "?"))
    .join("");
  if (!SHAPES.get(name)?.test(shape))
    rejectReply(`has a line that is not a card: ${JSON.stringify(toText(line.slice(0, 80)))}`);
}

/** `rest` is what follows the card's line. */
function readArtifact(name: string, values: string[], rest: Buffer): Incoming {
  const [hash, source] = values.filter((value) => HASH.test(value));
  const length = Number(values[values.length - 1]);
  if (length > rest.length) rejectReply("is cut short");
  const body = rest.subarray(0, length);
  if (name === "file") return { hash, source, body };
  const size = Number(values[values.length - 2]);
  checkReplySize(Math.max(size, framedSize(body)));
  return { hash, source, body, size };
}

function addCard(reply: Reply, name: string, values: string[]): void {
  const words = (): string => toText(unescapeArgument(values.join(" ")));
  if (name === "igot" && values[1] !== "1") reply.announced.push(values[0]);
  else if (name === "gimme") reply.requested.push(values[0]);
  else if (name === "push") reply.projectCode = values[1];
  else if (name === "clone_seqno") reply.sequence = String(Number(values[0]));
  else if (name === "error") reply.errors.push(words());
  else if (name === "message") reply.messages.push(words());
}

export function parseReply(bytes: Buffer): Reply {
  const reply: Reply = { artifacts: [], announced: [], requested: [], errors: [], messages: [] };
  if (bytes.length === 0) rejectReply("is empty");
  let isPrivate = false;
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(LINE_FEED, start);
    // Fossil leaves the line feed off some of its errors.
    if (end < 0 && bytes.toString("latin1", start, start + 6) !== "error ") rejectReply("is cut short");
    const stop = end < 0 ? bytes.length : end;
    if (stop - start > LINE_LIMIT) rejectReply("has a line that is too long for a card");
    const line = bytes.toString("latin1", start, stop);
    const [name, ...values] = line.split(/[ \t\r]+/).filter(Boolean);
    start = stop + 1;
    if (name === undefined || name[0] === "#") continue;
    checkShape(name, values, line);
    if (name === "file" || name === "cfile") {
      const artifact = readArtifact(name, values, bytes.subarray(start));
      start += artifact.body.length;
      // Private artifacts are never asked for, and one that comes anyway must not be passed on.
      if (!isPrivate) reply.artifacts.push(artifact);
    } else addCard(reply, name, values);
    isPrivate = name === "private";
  }
  return reply;
}
