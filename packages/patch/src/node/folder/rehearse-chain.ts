import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { skipWindows } from "../../describe/contents";
import type { Listing } from "../../listing/entry";
import { readListing } from "../../listing/read-listing";
import type { Link } from "../chain";
import type { Rehearsal } from "./rehearsal";
import { checkNameFits, explainName } from "./staging";
import type { Tree } from "./tree";

/** The last listing of a chain, where `listing` is that of the first link and has just been read. */
export function* lastListing(links: readonly Link[], listing: Listing): Job<Listing> {
  let last = listing;
  for (const [index, link] of links.slice(1).entries()) {
    yield* links[index].named(skipWindows(links[index].reader, last.readSize, last.codedSize));
    last = yield* link.named(readListing(link.reader, link));
  }
  return last;
}

function* findNeeded(rehearsal: Rehearsal, listing: Listing): Job<Tree> {
  for (const { path } of listing.entries) {
    checkNameFits(path);
    try {
      rehearsal.at(path);
    } catch (error) {
      throw explainName(path, error);
    }
    yield;
  }
  return yield* rehearsal.findNeeded(listing);
}

/**
 * Applies each patch of a chain to the rehearsal, and yields the bytes read and made. Returns the last listing.
 * @throws DeltaError `ALREADY_APPLIED` in place of a misfit, if the folder is as the last patch leaves it.
 */
export function* rehearseChain(rehearsal: Rehearsal, links: readonly Link[]): Job<Listing> {
  let listing: Listing | undefined;
  for (const [index, link] of links.entries()) {
    listing = yield* link.named(readListing(link.reader, link));
    let needed: Tree;
    try {
      needed = yield* link.named(findNeeded(rehearsal, listing));
    } catch (error) {
      if (
        error instanceof DeltaError &&
        error.code === "WRONG_SOURCE" &&
        (yield* rehearsal.isApplied(yield* lastListing(links.slice(index), listing)))
      )
        throw new DeltaError("ALREADY_APPLIED", "The folder is already the patch's target.");
      throw error;
    }
    yield* link.named(rehearsal.apply(link.reader, link, listing, needed));
  }
  return listing as Listing;
}
