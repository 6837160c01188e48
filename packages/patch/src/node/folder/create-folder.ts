import { statSync } from "node:fs";
import type { Job, Progress } from "@fossildelta/runtime/jobs/job";
import type { Write } from "@fossildelta/runtime/jobs/run-job";
import { systemError } from "@fossildelta/runtime/node/paths";
import { onDisk, type RawPath } from "@fossildelta/runtime/node/system-calls";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { encodeWindows } from "../../create/encode-windows";
import type { PatchLevel } from "../../create/levels";
import { examine, type Side } from "../../create/regions";
import { readHeader } from "../../format/header";
import { PatchWriter } from "../../format/patch-writer";
import { writeHeader } from "../../format/write-header";
import { shown, WORK_FOLDER } from "../../listing/entry";
import { checkPaths } from "../../listing/parse-entries";
import { readListing } from "../../listing/read-listing";
import { writeListing } from "../../listing/write-listing";
import { encodingOn } from "../threads/encode-spans";
import { verified } from "../verified";
import { findNeeded } from "./fit";
import { joinFiles } from "./joined-files";
import { planPatch } from "./plan";
import { Rehearsal } from "./rehearsal";
import { fingerprintOf, type Item, inside, listTree, readItems, sizeOf, type Tree } from "./tree";
import { isHalfUpdated } from "./work/recover";

/**
 * A tree with more paths than this takes much of a decoder's memory, so it gets smaller windows. That costs little,
 * since its files are mostly small.
 */
const MANY_PATHS = 15000;
const SMALL_WINDOWS = { whole: 16777216, target: 5242880, source: 9437184 };

/** Lists a tree that a patch is to be made of. */
export function* listVersion(root: RawPath): Job<Tree> {
  if (!onDisk(root, (name) => statSync(name)).isDirectory())
    throw systemError("ENOTDIR", "not a directory", shown(root));
  if (yield* isHalfUpdated(root))
    throw systemError("EBUSY", "an update of this folder has not finished", shown(inside(root, WORK_FOLDER)));
  return yield* listTree(root);
}

function sideOf(files: Item[]): Job<Side> {
  return examine(
    joinFiles(files),
    files.map(({ size }) => size),
  );
}

/** Writes the patch between two trees, and applies it as it goes without writing its result. */
export function* createFolderPatch(
  root: RawPath,
  source: Tree,
  target: Tree,
  { level, complete, pool }: { level: PatchLevel; complete: boolean; pool: ThreadPool },
  write: Write,
  progress: Progress,
): Job {
  // Each byte of both trees is hashed, and then those of the target are coded.
  progress.total = sizeOf(source.values()) + 2 * sizeOf(target.values());
  yield* readItems([...source.values(), ...target.values()]);
  const { listing, read, coded } = yield* planPatch(source, target, complete);
  // A path that no decoder would accept is refused here. Verifying would find it too, but would report it as a bug.
  checkPaths(listing.entries);
  yield sizeOf(target.values()) - listing.codedSize;

  function* encode(): Job {
    const writer = new PatchWriter();
    yield* writeHeader(writer, {
      kind: "folder",
      source: fingerprintOf(source),
      target: fingerprintOf(target),
    });
    yield* writeListing(writer, listing);
    yield* encodeWindows(writer, yield* sideOf(read), yield* sideOf(coded), {
      level,
      limits: target.size > MANY_PATHS ? SMALL_WINDOWS : undefined,
      encode: encodingOn(pool),
    });
    yield* writer.flush();
  }
  yield* verified(encode(), write, function* (reader) {
    const header = yield* readHeader(reader);
    const rehearsal = new Rehearsal(root, undefined, source);
    const given = yield* readListing(reader, header);
    yield* rehearsal.apply(reader, header, given, yield* findNeeded(rehearsal, header, given), pool);
  });
}
