import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { codeOf } from "@fossildelta/runtime/node/paths";
import { IS_WINDOWS } from "@fossildelta/runtime/node/system-calls";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { FOLDER, isComplete, isUnchanged, KEPT, type Listing, NOTHING } from "../../listing/entry";
import { readListing } from "../../listing/read-listing";
import type { Link } from "../chain";
import { type Demands, judge } from "./exactness";
import { findNeeded } from "./fit";
import { checkNameFits } from "./names";
import type { Rehearsal } from "./rehearsal";
import { readItems } from "./tree";

function* readListingForSystem(link: Link): Job<Listing> {
  const listing = yield* readListing(link.reader, link);
  for (const { path } of listing.entries) checkNameFits(path);
  return listing;
}

/** The patches of an update. Their listings can be read out of turn. */
export class FolderChain {
  readonly links: readonly Link[];
  readonly first: Link;
  readonly last: Link;
  readonly #listings = new Map<Link, Listing>();
  readonly #faults = new Map<Link, unknown>();
  readonly #pool: ThreadPool;

  constructor(links: readonly Link[], pool: ThreadPool) {
    this.#pool = pool;
    this.links = links;
    this.first = links[0];
    this.last = links[links.length - 1];
  }

  *listingOf(link: Link): Job<Listing> {
    // A patch can be read only once, so a failure to read it must be the same each time.
    if (this.#faults.has(link)) throw this.#faults.get(link);
    try {
      const listing = this.#listings.get(link) ?? (yield* link.named(readListingForSystem(link)));
      this.#listings.set(link, listing);
      return listing;
    } catch (error) {
      this.#faults.set(link, error);
      throw error;
    }
  }

  *apply(link: Link, rehearsal: Rehearsal): Job {
    const listing = yield* this.listingOf(link);
    const needed = yield* link.named(findNeeded(rehearsal, link, listing));
    this.#listings.delete(link);
    yield* link.named(rehearsal.apply(link.reader, link, listing, needed, this.#pool));
  }
}

/** What is known of an earlier run on the same folder. */
interface Earlier {
  /** It was killed, perhaps after it had done its work. */
  wasCutOff?: boolean;
  /** The hash of the version that it has brought the folder to. The folder may have been restored from a backup since. */
  reached?: string;
  /** The paths that it has added, if it could be neither finished nor undone. */
  leftovers?: readonly string[];
}

/** It proves nothing that removed paths are gone, since an unrelated folder would lack them too. */
function leavesProof({ entries }: Listing): boolean {
  return entries.some(
    (entry) =>
      entry.after !== NOTHING && entry.after !== FOLDER && entry.origin !== KEPT && !isUnchanged(entry),
  );
}

/** Whether a folder is known to be a patch's target once the paths that it lists are found to be. */
function isVouchedFor(link: Link, listing: Listing, { reached }: Earlier): boolean {
  return isComplete(listing, link) || link.target.sha256 === reached;
}

/**
 * Whether a folder that the chain does not fit is its result already. Unless it must be exact, the paths that a
 * single patch lists are enough to show that.
 */
function* isResult(
  rehearsal: Rehearsal,
  chain: FolderChain,
  demands: Demands,
  earlier: Earlier,
): Job<boolean> {
  const { last, links } = chain;
  const listing = yield* chain.listingOf(last);
  if (!(yield* rehearsal.startAfter(last, listing))) return false;
  yield* clearLeftovers(rehearsal, earlier, () => rehearsal.isComplete);
  const isShown = isVouchedFor(last, listing, earlier) || (links.length === 1 && leavesProof(listing));
  if (isShown && !demands.mustBeExact) return true;
  try {
    yield* judge(rehearsal, last.target, { ...demands, mustBeExact: true });
    return true;
  } catch (error) {
    // If the listed paths are the target's, the verdict on the others says more than the listing's refusal.
    if (!(error instanceof DeltaError) || (isShown && !demands.isCheck)) throw error;
    return false;
  }
}

/** Takes out those leftovers that are known to be no part of the release, so that they are neither in the way nor extra. */
function* clearLeftovers(
  rehearsal: Rehearsal,
  { leftovers = [] }: Earlier,
  isStray: (path: string) => boolean,
): Job {
  for (const path of leftovers) {
    const old = rehearsal.changes.has(path) || !isStray(path) ? undefined : rehearsal.disk.at(path);
    if (!old) continue;
    yield* readItems([old]);
    rehearsal.changes.set(path, { old, fresh: undefined });
  }
}

/** Applies the patches of a chain from the one with this index on. */
function* applyFrom(index: number, rehearsal: Rehearsal, chain: FolderChain, earlier: Earlier): Job {
  const first = chain.links[index];
  if (earlier.leftovers?.length) {
    const listing = yield* chain.listingOf(first);
    const kinds = new Map(listing.entries.map(({ path, before }) => [path, before]));
    yield* clearLeftovers(rehearsal, earlier, (path) =>
      kinds.has(path) ? kinds.get(path) === NOTHING : isComplete(listing, first),
    );
  }
  for (const link of chain.links.slice(index)) yield* chain.apply(link, rehearsal);
}

/** Starts the rehearsal after the patches that have been applied, as far as that can be known. Returns their number. */
function* passOver(rehearsal: Rehearsal, chain: FolderChain, earlier: Earlier): Job<number> {
  for (let count = chain.links.length - 1; count > 0; count--) {
    const link = chain.links[count - 1];
    const listing = yield* chain.listingOf(link);
    const canTell = isVouchedFor(link, listing, earlier) || (earlier.wasCutOff && leavesProof(listing));
    if (canTell && (yield* rehearsal.startAfter(link, listing))) return count;
  }
  return 0;
}

/**
 * Applies each patch of a chain to the rehearsal, and yields the bytes read and made. It passes over the patches
 * that have been applied already, if they are complete or if a killed run has applied them.
 * @throws DeltaError `ALREADY_APPLIED` in place of `WRONG_SOURCE`, if the folder is the last patch's target.
 */
export function* rehearseChain(
  rehearsal: Rehearsal,
  chain: FolderChain,
  demands: Demands,
  earlier: Earlier = {},
): Job {
  try {
    yield* applyFrom(0, rehearsal, chain, earlier);
  } catch (error) {
    if (codeOf(error) !== "WRONG_SOURCE") throw error;
    const hasBegun = rehearsal.source !== "";
    if (yield* isResult(rehearsal, chain, demands, earlier)) {
      // With a lost executable bit the folder does not have the expected hash yet, and the update goes on to mend that.
      const lacksBit =
        demands.mustBeExact && !demands.isCheck && !IS_WINDOWS && rehearsal.otherBit !== undefined;
      if (earlier.wasCutOff || lacksBit) return;
      const isSure = rehearsal.isComplete || demands.mustBeExact || chain.links.length > 1;
      const extent = isSure ? "" : ", as far as the paths that it lists show";
      throw new DeltaError("ALREADY_APPLIED", `The patch has already been applied to the folder${extent}.`);
    }
    const count = !demands.isCheck && !hasBegun ? yield* passOver(rehearsal, chain, earlier) : 0;
    if (count === 0) throw error;
    yield* applyFrom(count, rehearsal, chain, earlier);
  }
}
