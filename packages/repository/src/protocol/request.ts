// The body of a request, before it is compressed.
import { createHash, randomBytes } from "node:crypto";
import { escapeArgument } from "../artifact/cards";
import type { Credentials } from "./address";

/** A server sends SHA3 artifacts only to a client that names version 2.0 or later. */
const VERSION = "pragma client-version 22100 20230226 192424";

/** An artifact to send: whole, or as a delta against `source`. */
export interface Outgoing {
  hash: string;
  source?: string;
  body: Uint8Array;
}

export interface Request {
  /** The cards that come before the artifacts, and those after. */
  opening: string[];
  artifacts?: Outgoing[];
  closing?: string[];
}

function sha1(content: string | Uint8Array): string {
  return createHash("sha1").update(content).digest("hex");
}

const linesOf = (cards: string[]): Buffer => Buffer.from(cards.map((card) => `${card}\n`).join(""));

/** The body of a request, which is signed if `login` is given. The password itself is not sent. */
export function writeRequest(
  { opening, artifacts = [], closing = [] }: Request,
  login?: Credentials & { projectCode: string },
): Buffer {
  const body = Buffer.concat([
    linesOf([VERSION, ...opening]),
    // The server refuses a blank line, so none follows a body.
    ...artifacts.flatMap(({ hash, source, body }) => [
      linesOf([`file ${hash} ${source ? `${source} ` : ""}${body.length}`]),
      body,
    ]),
    // This makes each request's signature unique.
    linesOf([...closing, `# ${randomBytes(20).toString("hex")}`]),
  ]);
  if (!login) return body;
  const nonce = sha1(body);
  const secret = sha1(`${login.projectCode}/${login.user}/${login.password}`);
  return Buffer.concat([
    linesOf([`login ${escapeArgument(login.user)} ${nonce} ${sha1(nonce + secret)}`]),
    body,
  ]);
}
