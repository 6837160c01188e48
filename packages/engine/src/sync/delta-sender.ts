import { type Bytes, type OwnedBytes, toBytes } from "@fossildelta/runtime/arguments";
import { decodeText, encodeText } from "@fossildelta/runtime/text/strings";
import { encodeBytes } from "../create/encode";
import { type CreateOptions, type Level, levelOf } from "../create/levels";
import { DELTA, FIRST, HEAD_BYTES, nextNumber, randomNumber, SNAPSHOT, WHOLE, writeHead } from "./head";
import { KeptState } from "./kept-state";

function messageOf(kind: number, number: number, body: Uint8Array, isText: boolean): string | OwnedBytes {
  const message = new Uint8Array(HEAD_BYTES + body.length);
  writeHead(message, kind, number);
  message.set(body, HEAD_BYTES);
  return isText ? decodeText(message, "message") : message;
}

/**
 * Turns a state that changes into messages for any number of `DeltaReceiver`s. It keeps a copy of the last state.
 * @example
 * const sender = new DeltaSender();
 * socket.send(sender.update(JSON.stringify(game)));
 */
export class DeltaSender {
  readonly #level: Level;
  readonly #state = new KeptState();
  #number = randomNumber();
  #isText = true;
  #hasUpdated = false;

  constructor(options: Pick<CreateOptions, "level"> = {}) {
    this.#level = levelOf(options);
  }

  /**
   * The message that takes receivers to a new state: a delta, or the whole state if that is shorter. It is
   * well-formed Unicode, so it survives JSON.
   * @throws DeltaError as `createStringDelta` does. The sender then stays as it was.
   */
  update(state: string): string;
  /**
   * The message that takes receivers to a new state: a delta, or the whole state if that is shorter.
   * @throws DeltaError as `createDelta` does. The sender then stays as it was.
   */
  update(state: Bytes): OwnedBytes;
  /** The message for a state of either kind, as a string for a string and as bytes for bytes. */
  update(state: string | Bytes): string | OwnedBytes;
  update(state: string | Bytes): string | OwnedBytes {
    const isText = typeof state === "string";
    const bytes = isText ? encodeText(state, "state", 0) : toBytes(state, "state");
    const number = nextNumber(this.#number);
    // A string delta needs a source that is text, so a string that follows bytes is sent whole.
    const follows = this.#hasUpdated && (this.#isText || !isText);
    const delta = follows ? encodeBytes(this.#state.bytes, bytes, this.#level, isText) : bytes;
    const message =
      delta.length < bytes.length
        ? messageOf(DELTA, number, delta, isText)
        : messageOf(this.#hasUpdated ? WHOLE : FIRST, number, bytes, isText);
    this.#state.replace(bytes);
    this.#number = number;
    this.#isText = isText;
    this.#hasUpdated = true;
    return message;
  }

  /**
   * The current state as a message that any receiver takes, for one that joins or has fallen behind. It is a string if
   * the state is. Before the first update, the state is the empty string.
   */
  snapshot(): string | OwnedBytes {
    return messageOf(SNAPSHOT, this.#number, this.#state.bytes, this.#isText);
  }
}
