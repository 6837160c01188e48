// One HTTP request, with limits on the time and the size of its answer.
import { inflateSync } from "node:zlib";
import { frame, framedSize } from "../artifact/frame";
import { RepositoryError } from "../error";
import { checkReplySize, rejectReply } from "./reply";

export interface Network {
  fetch: typeof fetch;
  signal?: AbortSignal;
}

const COMPRESSED = "application/x-fossil";
const PLAIN = ["application/x-fossil-uncompressed", "application/x-fossil-debug"];
const REDIRECTS = [301, 302, 307, 308];
/** Fossil works on a reply for up to 30 seconds before it sends any of it. */
const PATIENCE_MS = 60_000;
/**
 * A server that sends fewer bytes than this in `PATIENCE_MS` counts as stalled. A request also gets one more second for
 * every this many bytes that it uploads.
 */
const LEAST_BYTES = 16384;

function inflateReply(body: Buffer): Buffer {
  const size = framedSize(body);
  checkReplySize(size);
  try {
    const bytes = inflateSync(body.subarray(4), { maxOutputLength: size || 1 });
    if (bytes.length === size) return bytes;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE")
      throw new RepositoryError(
        "REPLY_TOO_LARGE",
        "The server's reply inflates past the size that it declares.",
      );
  }
  return rejectReply("is cut short or damaged");
}

function redirectOf(from: URL, response: Response): URL {
  const location = response.headers.get("location");
  const url = location !== null && URL.canParse(location, from) ? new URL(location, from) : undefined;
  if (!url || (url.protocol !== "https:" && url.protocol !== from.protocol))
    rejectReply("redirects to an address that is not valid, or from HTTPS to one that is not secure");
  return Object.assign(url, { username: "", password: "", hash: "" });
}

/** Whether the body is compressed. Throws for an answer that is not from Fossil's sync. */
function checkAnswer(url: URL, { status, headers }: Response): boolean {
  const type = headers.get("content-type")?.split(";")[0].trim().toLowerCase() ?? "no type";
  if (status === 401 || status === 403)
    throw new RepositoryError(
      "NOT_AUTHORIZED",
      `${url.href} refuses the request, with HTTP status ${status}.`,
    );
  if (status !== 200)
    throw new RepositoryError(
      status >= 500 ? "SERVER_ERROR" : "BAD_REPLY",
      `${url.href} answers with HTTP status ${status}.`,
    );
  if (type !== COMPRESSED && !PLAIN.includes(type))
    throw new RepositoryError(
      "BAD_REPLY",
      `${url.href} answers with ${type}, not with Fossil's sync. Is it a repository's address?`,
    );
  return type === COMPRESSED;
}

/** Sends the cards of a request. Returns the cards of the reply, or the address that the server redirects to. */
export async function post(url: URL, cards: Uint8Array, { fetch, signal }: Network): Promise<Buffer | URL> {
  signal?.throwIfAborted();
  const body = frame(cards);
  const controller = new AbortController();
  const stop = (): void => controller.abort(signal?.reason);
  const stall = (): void =>
    controller.abort(new RepositoryError("TIMED_OUT", `${url.href} has stalled for a minute.`));
  let timer = setTimeout(stall, PATIENCE_MS + (1000 * body.length) / LEAST_BYTES);
  signal?.addEventListener("abort", stop);

  async function exchange(): Promise<Buffer | URL> {
    const headers = { "content-type": COMPRESSED };
    const response = await fetch(url.href, {
      method: "POST",
      headers,
      body,
      redirect: "manual",
      signal: controller.signal,
    });
    if (REDIRECTS.includes(response.status)) return redirectOf(url, response);
    const isCompressed = checkAnswer(url, response);
    const chunks = [];
    let size = 0;
    let due = LEAST_BYTES;
    for await (const chunk of (response.body ?? []) as unknown as AsyncIterable<Uint8Array>) {
      controller.signal.throwIfAborted();
      size += chunk.length;
      checkReplySize(size);
      chunks.push(chunk);
      if (size < due) continue;
      due = size + LEAST_BYTES;
      clearTimeout(timer);
      timer = setTimeout(stall, PATIENCE_MS);
    }
    return isCompressed ? inflateReply(Buffer.concat(chunks)) : Buffer.concat(chunks);
  }

  try {
    // A `fetch` that the caller has given may not heed the signal.
    return await new Promise((resolve, reject) => {
      controller.signal.addEventListener("abort", reject);
      exchange().then(resolve, reject);
    });
  } catch (error) {
    controller.signal.throwIfAborted();
    if (error instanceof RepositoryError) throw error;
    const cause = ((error as Error | undefined)?.cause ?? error) as NodeJS.ErrnoException | undefined;
    const reason = cause?.message || cause?.code || String(cause);
    throw new RepositoryError("NETWORK_ERROR", `The connection to ${url.href} failed: ${reason}.`);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
    // This drops a body that was not read to its end.
    controller.abort();
  }
}
