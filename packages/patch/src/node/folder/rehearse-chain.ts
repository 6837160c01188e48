import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { RawPath } from "@fossildelta/runtime/node/destination";
import { codeOf } from "@fossildelta/runtime/node/paths";
import { isSame } from "../../apply/checks";
import type { Fingerprint } from "../../format/header";
import type { Listing } from "../../listing/entry";
import { readListing } from "../../listing/read-listing";
import type { Link } from "../chain";
import type { Rehearsal } from "./rehearsal";
import { checkNameFits, explainName } from "./staging";
import { fingerprintOf, listTree, readItems, sizeOf, type Tree } from "./tree";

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

/** Whether the folder on the disk is known to be exactly the version with this fingerprint. */
export function* isVersion(root: RawPath, version: Fingerprint): Job<boolean> {
  try {
    const tree = yield* listTree(root);
    if (sizeOf(tree.values()) !== version.size) return false;
    yield* readItems(tree.values());
    return isSame(fingerprintOf(tree), version);
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    // The folder holds something that cannot be hashed, such as a socket. The caller's own error says more.
    return false;
  }
}

/**
 * Applies each patch of a chain to the rehearsal, and yields the bytes read and made. Returns the last listing.
 * @throws DeltaError `ALREADY_APPLIED` in place of `WRONG_SOURCE`, if the folder is exactly the last patch's target.
 * For a single patch it is enough that the listed paths match that target, unless `isStrict` is set.
 */
export function* rehearseChain(rehearsal: Rehearsal, links: readonly Link[], isStrict = false): Job<Listing> {
  let listing: Listing | undefined;
  for (const link of links) {
    listing = yield* link.named(readListing(link.reader, link));
    let needed: Tree;
    try {
      needed = yield* link.named(findNeeded(rehearsal, listing));
    } catch (error) {
      if (!(error instanceof DeltaError && error.code === "WRONG_SOURCE")) throw error;
      const isApplied =
        (!isStrict && links.length === 1 && (yield* rehearsal.isApplied(listing))) ||
        (yield* isVersion(rehearsal.disk.root, links[links.length - 1].target));
      throw isApplied
        ? new DeltaError("ALREADY_APPLIED", "The patch has already been applied to the folder.")
        : error;
    }
    yield* link.named(rehearsal.apply(link.reader, link, listing, needed));
  }
  return listing as Listing;
}
