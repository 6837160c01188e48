// The rounds of a clone, a pull and a push. Each round is one request and its reply.
import { setImmediate } from "node:timers/promises";
import type { Local } from "./local";
import { type Reply, rejectReply } from "./reply";
import type { Outgoing } from "./request";
import type { Server } from "./server";

export interface Exchange {
  server: Server;
  local: Local;
  signal?: AbortSignal;
  /** Called after each step, with the artifacts sent so far and those known to be left. */
  report(sent: number, left: number): void;
}

/** A request holds artifacts until it has this many bytes. */
const UPLOAD_BYTES = 2 ** 20;
/** So many artifacts are asked for in a round, or twice as many as the last round brought. */
const LEAST_WANTED = 500;
/** A server that goes on for this many rounds without bringing an artifact will never end. */
const MAX_BARREN_ROUNDS = 20;
/** A clone from here on gets no artifact, only the project's code. */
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

export async function cloneRounds(exchange: Exchange): Promise<void> {
  const { server, local } = exchange;
  if (server.hasCredentials) {
    // The login is signed with the project's code, which a server names even when it refuses.
    const reply = await server.send({ opening: [`clone 3 ${PAST_THE_END}`] });
    server.projectCode = reply.projectCode;
    if (!reply.projectCode) server.check(reply);
  }
  for (let sequence = "1", barren = 0; sequence !== "0"; ) {
    const reply = await server.send({ opening: [`clone 3 ${sequence}`] });
    server.check(reply);
    server.projectCode ??= reply.projectCode;
    if (!server.projectCode || reply.sequence === undefined)
      rejectReply("is cut short, or is no answer to a clone");
    if ((reply.projectCode ?? server.projectCode) !== server.projectCode)
      rejectReply("names another project than it did before");
    barren =
      (await take(exchange, reply, () => exchange.report(0, local.waitingDeltas()))) > 0 ? 0 : barren + 1;
    if (barren > MAX_BARREN_ROUNDS) rejectEndless();
    sequence = reply.sequence;
  }
  // The server holds these as deltas against artifacts that it did not send. Asked for them, it may do better.
  if (local.waitingDeltas() === 0) return;
  local.learn([]);
  await syncRounds(exchange, true, false);
}

/** Takes the next artifacts to send off the queue. */
function nextUpload(local: Local, queue: Set<string>, offered: Set<string>): Outgoing[] {
  const upload = [];
  let bytes = 0;
  for (const hash of queue) {
    if (bytes >= UPLOAD_BYTES) break;
    queue.delete(hash);
    offered.add(hash);
    const artifact = local.outgoing(hash);
    if (artifact) upload.push(artifact);
    bytes += artifact ? artifact.body.length + 150 : 0;
  }
  return upload;
}

/** Goes on until neither side lacks anything that the other will give. */
export async function syncRounds(exchange: Exchange, pulls: boolean, mayPush: boolean): Promise<void> {
  const { server, local } = exchange;
  const queue = new Set(mayPush ? local.unsent() : []);
  const offered = new Set<string>();
  const unavailable = new Set<string>();
  const wanted = (limit: number): string[] =>
    pulls ? local.wanted(limit + unavailable.size).filter((hash) => !unavailable.has(hash)) : [];
  let announced = mayPush ? local.unclustered() : [];
  let asked = wanted(LEAST_WANTED);
  let refusal: string | undefined;
  let [pushes, sent, barren] = [mayPush, 0, 0];
  for (let goesOn = true; goesOn; ) {
    const artifacts = nextUpload(local, queue, offered);
    const reply = await server.send({
      opening: [...(pulls ? ["pull"] : []), ...(pushes ? ["push"] : [])].map(
        (verb) => `${verb} x ${server.projectCode}`,
      ),
      artifacts,
      closing: [...announced.map((hash) => `igot ${hash}`), ...asked.map((hash) => `gimme ${hash}`)],
    });
    const refused = [...reply.errors, ...reply.messages].find((words) =>
      /^(pull only|not authorized to write)/.test(words),
    );
    if (pulls && pushes && refused) {
      // The pull goes on. Having no right to push is a fault only if there is something to push.
      if (artifacts.length > 0) refusal = refused;
      [pushes, announced] = [false, []];
      queue.clear();
      continue;
    }
    server.check(reply);
    announced = [];
    local.markSent(artifacts.map(({ hash }) => hash));
    sent += artifacts.length;
    for (const hash of pushes ? reply.requested : []) if (!offered.has(hash)) queue.add(hash);
    const report = (): void => exchange.report(sent, queue.size + asked.length);
    const gained = pulls ? await take(exchange, reply, report) : 0;
    const learnt = pulls ? local.learn(reply.announced) : 0;
    // A reply that has room brings all that it can, so what one without an artifact leaves out is not there.
    if (gained === 0) for (const hash of asked) unavailable.add(hash);
    const isFruitful = gained + artifacts.length > 0;
    barren = isFruitful ? 0 : barren + +(learnt > 0 || queue.size > 0);
    if (barren > MAX_BARREN_ROUNDS) rejectEndless();
    asked = wanted(Math.max(LEAST_WANTED, 2 * gained));
    report();
    // A server asks for only so many artifacts at a time, so a round that sent some may be followed by more.
    goesOn = asked.length + queue.size > 0 || artifacts.length > 0;
  }
  if (refusal) throw server.refusal(refusal);
}
