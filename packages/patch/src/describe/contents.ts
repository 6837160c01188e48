// Walks a patch's windows and blocks without decoding them, which would need the source.

import type { Job } from "@fossildelta/runtime/jobs/job";
import { passBlocks } from "../format/blocks";
import type { PatchDescription } from "../format/header";
import type { PatchReader } from "../format/patch-reader";
import { forEachWindow } from "../format/window";
import { isComplete } from "../listing/entry";
import { readListing } from "../listing/read-listing";
import { changesOf, neededBy, type PathChange } from "./changes";

/** What a whole patch holds. */
export interface PatchContents {
  /** The number of copies and inserts. */
  segmentCount: number;
  /** Where the patch's bytes went. They add up to its size. */
  bytes: {
    /** The sizes and hashes. */
    header: number;
    /** The names in a folder. */
    listing: number;
    /** Where each part of the target comes from. */
    segments: number;
    /** New and changed bytes, compressed. */
    content: number;
    /** New bytes that do not compress. */
    stored: number;
    /** Lengths, settings and checks. */
    framing: number;
  };
  /** For a folder, what is added, removed, changed and renamed, in the order of the paths. */
  changes?: PathChange[];
  /** For a folder, the files that do not change, but that must be there and unedited. */
  needs?: string[];
  /** For a folder, whether the patch lists every path of both versions. */
  isComplete?: boolean;
}

function* countWindows(
  reader: PatchReader,
  sourceSize: number,
  targetSize: number,
  contents: PatchContents,
): Job {
  yield* forEachWindow(reader, sourceSize, targetSize, function* (window) {
    contents.segmentCount += window.segmentCount;
    const bytes = yield* passBlocks(reader, window);
    for (const part of ["segments", "content", "stored"] as const) contents.bytes[part] += bytes[part];
  });
}

export function* readContents(reader: PatchReader, header: PatchDescription): Job<PatchContents> {
  const bytes = { header: reader.payloadRead, listing: 0, segments: 0, content: 0, stored: 0, framing: 0 };
  const contents = { segmentCount: 0, bytes };
  const listing = header.kind === "folder" ? yield* readListing(reader, header) : undefined;
  bytes.listing = reader.payloadRead - bytes.header;
  yield* countWindows(
    reader,
    listing?.readSize ?? header.source.size,
    listing?.codedSize ?? header.target.size,
    contents,
  );
  yield* reader.end();
  bytes.framing = Object.values(bytes).reduce((left, part) => left - part, reader.offset);
  if (!listing) return contents;
  const { entries } = listing;
  return {
    ...contents,
    changes: changesOf(entries),
    needs: neededBy(entries),
    isComplete: isComplete(listing, header),
  };
}
