import type { Incoming } from "./reply";
import type { Outgoing } from "./request";

/** What the protocol needs of the repository on this side. */
export interface Local {
  /** Goes up with each artifact that is stored, or kept until its source comes. */
  readonly gains: number;
  /** The number of deltas whose source has not come. */
  waitingDeltas(): number;
  /** One of those that has not come in another form either. */
  unresolved(): string | undefined;
  /** Notes artifacts that a server has, with the waiting deltas and their sources, and returns how many of them were unknown. */
  learn(hashes: string[]): number;
  /** Checks and stores artifacts. Each step of the generator is one short transaction. */
  take(artifacts: Incoming[]): Generator<void>;
  /** Up to `limit` artifacts that are known by name only and are not private, shunned or waiting, or that may be public after all. */
  wanted(limit: number): string[];
  /** The artifacts from which a server can find all the others, through clusters. */
  unclustered(): string[];
  /** The artifacts that were made here since the last push, newest first. */
  unsent(): string[];
  /** An artifact to send, as a delta only if `isThere` holds for its source. Gives nothing for one that is missing, private or shunned. */
  outgoing(hash: string, isThere: (source: string) => boolean): Outgoing | undefined;
  markSent(hashes: string[]): void;
}
