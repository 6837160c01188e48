// What the patches of a new run can tell about a folder that a killed update has left.
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { RawPath } from "@fossildelta/runtime/node/system-calls";
import { isComplete, isUnchanged, NOTHING } from "../../../listing/entry";
import { exactVersion } from "../exactness";
import { findNeeded, isOld } from "../fit";
import { Rehearsal } from "../rehearsal";
import type { FolderChain } from "../rehearse-chain";
import { readItems } from "../tree";
import type { Intent } from "./recover";

function* shownVersion(root: RawPath, chain: FolderChain): Job<string | undefined> {
  const { first, last } = chain;
  const exact = yield* exactVersion(root, last.target, first.source);
  if (exact) return exact.sha256;
  try {
    const [start, end] = [yield* chain.listingOf(first), yield* chain.listingOf(last)];
    if (isComplete(end, last) && (yield* new Rehearsal(root, undefined).startAfter(last, end)))
      return last.target.sha256;
    if (!isComplete(start, first)) return undefined;
    yield* findNeeded(new Rehearsal(root, undefined), first, start);
    return first.source.sha256;
  } catch {
    // Applying the patch meets the same fault, and reports it after the folder has been made whole.
    return undefined;
  }
}

function* isUnpatchedBeside(root: RawPath, chain: FolderChain, paths: ReadonlySet<string>): Job<boolean> {
  // Only the first patch that changes a path says what the first version has there.
  const judged = new Set(paths);
  try {
    for (const link of chain.links) {
      const listing = yield* chain.listingOf(link);
      const rehearsal = new Rehearsal(root, undefined);
      rehearsal.tellApart(listing);
      for (const entry of listing.entries) {
        if (isUnchanged(entry) || judged.has(entry.path)) continue;
        judged.add(entry.path);
        const item = rehearsal.disk.glance(entry.path);
        if (item) yield* readItems([item]);
        if (item ? !isOld(entry, item) : entry.before !== NOTHING) return false;
      }
    }
    return true;
  } catch {
    // Without this proof, the folder counts as the version that it shows.
    return false;
  }
}

export function intentOf(root: RawPath, chain: FolderChain): Intent {
  return {
    versions: [chain.first.source.sha256, ...chain.links.map(({ target }) => target.sha256)],
    shownVersion: () => shownVersion(root, chain),
    isUnpatchedBeside: (paths) => isUnpatchedBeside(root, chain, paths),
  };
}
