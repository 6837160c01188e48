import { DeltaError } from "@fossildelta/codec";
import { type Bytes, type OwnedBytes, toBytes } from "@fossildelta/runtime/arguments";
import { checkTargetSize, MEMORY_LIMIT, targetLimit } from "@fossildelta/runtime/target-limit";
import { decodeText, encodeText } from "@fossildelta/runtime/text/strings";
import { applyInMemory } from "../apply/apply-in-memory";
import type { ApplyOptions, ApplyRules } from "../apply/rules";
import { DELTA, FIRST, HEAD_BYTES, readHead, SNAPSHOT, stepsBetween } from "./head";
import { KeptState } from "./kept-state";

/**
 * Numbers this close are taken to be from one sender. Two senders are this close by chance once in four million times.
 */
const NEAR = 1048576;

/** Whether a message of this kind and number may follow the state with the number `last`. */
function follows(kind: number, number: number, last: number | undefined): boolean {
  if (last === undefined || kind === SNAPSHOT) return kind !== DELTA;
  // A sender that has restarted is followed, but a late copy of a first update must not turn the state back.
  if (kind === FIRST) return stepsBetween(number, last) > NEAR;
  const steps = stepsBetween(last, number);
  return steps >= 1 && steps <= (kind === DELTA ? 1 : NEAR);
}

/**
 * Turns the messages of a `DeltaSender` back into states. It keeps a copy of the last state.
 * @example
 * const receiver = new DeltaReceiver();
 * socket.onmessage = ({ data }) => show(JSON.parse(receiver.receive(data)));
 */
export class DeltaReceiver {
  readonly #rules: ApplyRules;
  readonly #state = new KeptState();
  #number: number | undefined;

  constructor(options: Pick<ApplyOptions, "maxTargetSize"> = {}) {
    this.#rules = { verifyChecksum: true, maxTargetSize: targetLimit(options, MEMORY_LIMIT) };
  }

  /**
   * The state that a message gives. After any error, the receiver keeps the state it had.
   * @throws DeltaError `OUT_OF_SYNC` if the message does not follow the last one: ask the sender for a snapshot.
   */
  receive(message: string): string;
  /**
   * The state that a message gives, as bytes. After any error, the receiver keeps the state it had.
   * @throws DeltaError `OUT_OF_SYNC` if the message does not follow the last one: ask the sender for a snapshot.
   */
  receive(message: Bytes): OwnedBytes;
  /** The state that a message of either kind gives, as a string for a string and as bytes for bytes. */
  receive(message: string | Bytes): string | OwnedBytes;
  receive(message: string | Bytes): string | OwnedBytes {
    const isText = typeof message === "string";
    const bytes = isText ? encodeText(message, "message", 0) : toBytes(message, "message");
    const number = readHead(bytes);
    if (!follows(bytes[0], number, this.#number)) {
      throw new DeltaError(
        "OUT_OF_SYNC",
        "The message does not follow the last one received. Ask the sender for a snapshot.",
      );
    }
    const body = bytes.subarray(HEAD_BYTES);
    const state =
      bytes[0] === DELTA ? applyInMemory(this.#state.bytes, body, this.#rules, undefined, true) : body;
    checkTargetSize(state.length, this.#rules.maxTargetSize);
    const result = isText ? decodeText(state, "state") : new Uint8Array(state);
    this.#state.replace(state);
    this.#number = number;
    return result;
  }
}
