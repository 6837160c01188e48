import type { Local } from "./local";
import type { Outgoing } from "./request";

/** A request holds artifacts until it has this many bytes. */
const UPLOAD_BYTES = 2 ** 20;
/** About the bytes of a `file` card without its body. */
const CARD_BYTES = 150;
/** A server asks for no more artifacts than this at a time. */
const MOST_REQUESTED = 500;

/** The artifacts that a push has yet to send. None is sent twice. */
export class Upload {
  /**
   * Whether artifacts may be sent as deltas. A delta is sent only after its source, so that an interrupted push leaves
   * the server with nothing that it cannot expand.
   */
  #sendsDeltas = true;
  readonly #local: Local;
  readonly #queue: Set<string>;
  readonly #taken = new Set<string>();
  readonly #sent = new Set<string>();

  constructor(local: Local) {
    this.#local = local;
    this.#queue = new Set(local.unsent());
  }

  get left(): number {
    return this.#queue.size;
  }

  /** Queues what a server has asked for. */
  request(hashes: string[]): void {
    this.#add(hashes);
    // The server's list of requests has a limit, and artifacts that nobody has can fill it. If it is full and names
    // nothing new, our unclustered artifacts are sent unasked.
    if (this.left === 0 && hashes.length >= MOST_REQUESTED) this.#add(this.#local.unclustered());
  }

  /** Takes the artifacts of one request off the queue. */
  next(): Outgoing[] {
    const batch = [];
    let bytes = 0;
    for (const hash of this.#queue) {
      if (bytes >= UPLOAD_BYTES) break;
      this.#queue.delete(hash);
      this.#taken.add(hash);
      const artifact = this.#local.outgoing(hash, (source) => this.#sendsDeltas && this.#sent.has(source));
      if (!artifact) continue;
      this.#sent.add(hash);
      batch.push(artifact);
      bytes += artifact.body.length + CARD_BYTES;
    }
    return batch;
  }

  /** Queues a request's artifacts again, and from now on sends all whole. */
  retryWhole(batch: Outgoing[]): void {
    this.#sendsDeltas = false;
    for (const { hash } of batch) this.#queue.add(hash);
  }

  #add(hashes: string[]): void {
    for (const hash of hashes) if (!this.#taken.has(hash)) this.#queue.add(hash);
  }
}
