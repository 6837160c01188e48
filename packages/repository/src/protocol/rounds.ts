// The rounds of a clone, a pull and a push. Each round is one request and its reply.
import { setImmediate } from "node:timers/promises";
import { artifactError, RepositoryError } from "../error";
import type { Local } from "./local";
import { type Reply, rejectReply } from "./reply";
import type { Server } from "./server";
import { Upload } from "./upload";

export interface Exchange {
  server: Server;
  local: Local;
  signal?: AbortSignal;
  /** Called after each step, with the artifacts sent so far and those known to be left. */
  report(sent: number, left: number): void;
}

/** A round asks for up to this many artifacts, or for twice as many as the last round brought if that is more. */
const LEAST_WANTED = 500;
/** A server that goes on for this many rounds without bringing an artifact will never end. */
const MAX_BARREN_ROUNDS = 20;
/** A clone that starts at this sequence number gets no artifacts, only the project's code. */
const PAST_THE_END = 2 ** 31 - 1;

function rejectEndless(): never {
  return rejectReply(`has brought no new artifact for ${MAX_BARREN_ROUNDS} rounds, yet does not end`);
}

/** Stores what a reply brings, and returns how many artifacts were new. */
async function take({ local, signal }: Exchange, reply: Reply, report: () => void): Promise<number> {
  const before = local.gains;
  for (const _ of local.take(reply.artifacts)) {
    report();
    await setImmediate();
    signal?.throwIfAborted();
  }
  return local.gains - before;
}

/** Fetches every artifact in the form in which the server stores it. */
async function fetchAll(exchange: Exchange): Promise<void> {
  const { server, local } = exchange;
  const seen = new Set<string>();
  for (let sequence = "1", barren = 0; sequence !== "0"; ) {
    const reply = await server.send({ opening: [`clone 3 ${sequence}`] });
    server.check(reply);
    server.projectCode ??= reply.projectCode;
    if (!server.projectCode || reply.sequence === undefined)
      rejectReply("is cut short, or is no answer to a clone");
    if ((reply.projectCode ?? server.projectCode) !== server.projectCode)
      rejectReply("names another project than it did before");
    const gained = await take(exchange, reply, () => exchange.report(0, local.waitingDeltas()));
    // A pull that falls back on cloning has most artifacts already. So a round also counts as progress if it brings
    // artifacts that no earlier round has brought.
    const before = seen.size;
    for (const { hash } of gained > 0 ? [] : reply.artifacts) seen.add(hash);
    barren = gained > 0 || seen.size > before ? 0 : barren + 1;
    if (barren > MAX_BARREN_ROUNDS) rejectEndless();
    sequence = reply.sequence;
  }
}

export async function cloneRounds(exchange: Exchange): Promise<void> {
  const { server, local } = exchange;
  if (server.hasCredentials) {
    // The login is signed with the project's code, which a server names even when it refuses.
    const reply = await server.send({ opening: [`clone 3 ${PAST_THE_END}`] });
    server.projectCode = reply.projectCode;
    if (!reply.projectCode) server.check(reply);
  }
  await fetchAll(exchange);
  // A delta that still waits is one whose source the server lacks too. Both become phantoms.
  local.learn([]);
}

/** What the two sides of a sync have said so far. */
interface Talk {
  /** Absent for a pull, and once the server has refused the push. */
  upload?: Upload;
  refusal?: string;
  announcedHere: string[];
  announcedThere: Set<string>;
  asked: string[];
  sent: number;
}

/** Sends one request. Gives nothing if it has to be made again in another way. */
async function send(
  { server, local }: Exchange,
  talk: Talk,
  pulls: boolean,
): Promise<{ reply: Reply; sent: number } | undefined> {
  const { upload } = talk;
  const artifacts = upload?.next() ?? [];
  let reply: Reply;
  try {
    reply = await server.send({
      opening: [...(pulls ? ["pull"] : []), ...(upload ? ["push"] : [])].map(
        (verb) => `${verb} x ${server.projectCode}`,
      ),
      artifacts,
      closing: [
        ...talk.announcedHere.map((hash) => `igot ${hash}`),
        ...talk.asked.map((hash) => `gimme ${hash}`),
      ],
    });
  } catch (error) {
    // Fossil answers with an error page if it has shunned the source of a delta.
    if (
      !(
        error instanceof RepositoryError &&
        error.code === "BAD_REPLY" &&
        artifacts.some(({ source }) => source)
      )
    )
      throw error;
    upload?.retryWhole(artifacts);
    return undefined;
  }
  talk.announcedHere = [];
  const refusal = [...reply.errors, ...reply.messages].find((words) =>
    /^(pull only|not authorized to write)/.test(words),
  );
  if (pulls && upload && refusal) {
    Object.assign(talk, { refusal, upload: undefined });
    return undefined;
  }
  server.check(reply);
  local.markSent(artifacts.map(({ hash }) => hash));
  talk.sent += artifacts.length;
  upload?.request(reply.requested);
  return { reply, sent: artifacts.length };
}

/**
 * Falls back on a clone's rounds if deltas still wait at the end of a pull. That happens when a server sends two
 * versions as deltas against each other, or a delta against a source that is shunned here.
 */
async function resolveWaiting(exchange: Exchange): Promise<void> {
  if (exchange.local.unresolved() === undefined) return;
  await fetchAll(exchange).catch((error) => {
    // A user who may not clone gets the error below, which says more.
    if (!(error instanceof RepositoryError && /BAD_REPLY|NOT_AUTHORIZED/.test(error.code))) throw error;
  });
  const hash = exchange.local.unresolved();
  if (hash !== undefined)
    throw artifactError(
      "MISSING_ARTIFACT",
      hash,
      "came as a delta against one that is shunned here or that the server does not send.",
    );
}

/** Goes on until neither side lacks anything that the other will give. */
export async function syncRounds(exchange: Exchange, pulls: boolean, pushes: boolean): Promise<void> {
  const { server, local } = exchange;
  const unavailable = new Set<string>();
  const wanted = (limit: number): string[] =>
    pulls ? local.wanted(limit + unavailable.size).filter((hash) => !unavailable.has(hash)) : [];
  const talk: Talk = {
    upload: pushes ? new Upload(local) : undefined,
    announcedHere: pushes ? local.unclustered() : [],
    announcedThere: new Set(),
    asked: wanted(LEAST_WANTED),
    sent: 0,
  };
  const left = (): number => talk.asked.length + (talk.upload?.left ?? 0);
  const report = (): void => exchange.report(talk.sent, left());
  for (let goesOn = true, barren = 0; goesOn; ) {
    const round = await send(exchange, talk, pulls);
    if (!round) continue;
    const { reply, sent } = round;
    const gained = pulls ? await take(exchange, reply, report) : 0;
    const learnt = pulls ? local.learn(reply.announced) : 0;
    for (const hash of reply.announced) talk.announcedThere.add(hash);
    // A server sends what was asked for until its reply is full. So if a reply brings nothing new, the server does not
    // have the rest.
    for (const hash of gained === 0 ? talk.asked : []) unavailable.add(hash);
    barren = gained + sent > 0 ? 0 : barren + +(learnt > 0 || (talk.upload?.left ?? 0) > 0);
    if (barren > MAX_BARREN_ROUNDS) rejectEndless();
    talk.asked = wanted(Math.max(LEAST_WANTED, 2 * gained));
    report();
    // A server asks for only so many artifacts at a time, so a round that sent some may be followed by more.
    goesOn = left() + sent > 0;
  }
  await resolveWaiting(exchange);
  const withheld = pulls && local.wanted(unavailable.size).find((hash) => talk.announcedThere.has(hash));
  if (withheld) rejectReply(`announces artifact ${withheld}, but never brings it`);
  // A refused push is an error only if there was something to push.
  if (talk.refusal && local.unclustered().some((hash) => !talk.announcedThere.has(hash)))
    throw server.refusal(talk.refusal);
}
