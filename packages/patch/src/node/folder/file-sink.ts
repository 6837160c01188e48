import { closeSync, openSync, writeFileSync } from "node:fs";
import { isOutput, type Job } from "@fossildelta/runtime/jobs/job";
import { rejectChange } from "@fossildelta/runtime/node/file-input";
import { onDisk, type RawPath } from "@fossildelta/runtime/node/system-calls";
import { startHash } from "../../hashing/start-hash";
import { EXECUTABLE, shown } from "../../listing/entry";
import { type Item, readItem } from "./tree";

function create({ location, kind }: Pick<Item, "location" | "kind">): number {
  return onDisk(location, (name) => openSync(name, "wx", kind === EXECUTABLE ? 0o777 : 0o666));
}

/** Cuts what `decoding` puts out into files, and gives each its digest. They are written only if `isWritten`. */
export function* splitIntoFiles(decoding: Job, files: readonly Item[], isWritten: boolean): Job {
  let piece: Uint8Array = new Uint8Array(0);
  let descriptor: number | undefined;
  try {
    for (const file of files) {
      const hash = startHash();
      if (isWritten) descriptor = create(file);
      for (let left = file.size; left > 0; ) {
        while (piece.length === 0) {
          const step = decoding.next().value;
          if (step && isOutput(step)) piece = step;
          else yield step ?? undefined;
        }
        const part = piece.subarray(0, left);
        hash.update(part);
        if (descriptor !== undefined) writeFileSync(descriptor, part);
        piece = piece.subarray(part.length);
        left -= part.length;
        yield part.length;
      }
      file.digest = String.fromCharCode(...hash.digest());
      const open = descriptor;
      descriptor = undefined;
      if (open !== undefined) closeSync(open);
      yield;
    }
    yield* decoding;
  } finally {
    decoding.return();
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Copies a file, which gets its digest on the way, or must still have the one that it had. */
export function* copyItem(item: Item, location: RawPath, kind: number): Job {
  const { digest } = item;
  const descriptor = create({ location, kind });
  try {
    yield* readItem(item, (piece) => writeFileSync(descriptor, piece));
  } finally {
    closeSync(descriptor);
  }
  if (digest !== "" && digest !== item.digest) rejectChange(shown(item.location));
}
