import type { Incoming } from "./reply";
import type { Outgoing } from "./request";

/** What the protocol needs of the repository on this side. */
export interface Local {
  /** Goes up with each artifact that is stored, or kept until its source comes. */
  readonly gains: number;
  /** The number of deltas whose source has not come. */
  waitingDeltas(): number;
  /** The hash of a waiting delta whose artifact has not arrived in another form either, if there is one. */
  unresolved(): string | undefined;
  /**
   * Records the names of artifacts that a server has, and those of the waiting deltas and their sources. Returns how
   * many of the names were new.
   */
  learn(hashes: string[]): number;
  /** Checks and stores artifacts. Each step of the generator is one short transaction. */
  take(artifacts: Incoming[]): Generator<void>;
  /**
   * Up to `limit` artifacts to ask for. These are phantoms that are not private, shunned or waiting, and private
   * artifacts that the server may have as public ones.
   */
  wanted(limit: number): string[];
  /** The artifacts from which a server can find all the others, through clusters. */
  unclustered(): string[];
  /** The artifacts that were made here since the last push, newest first. */
  unsent(): string[];
  /**
   * An artifact to send. It is a delta only if `isThere` says that the server has the delta's source. Returns nothing
   * for an artifact that is missing, private or shunned.
   */
  outgoing(hash: string, isThere: (source: string) => boolean): Outgoing | undefined;
  markSent(hashes: string[]): void;
}
