import { MemoryInput } from "@fossildelta/runtime/jobs/input";
import { divert, type Job, joinBytes } from "@fossildelta/runtime/jobs/job";
import { decodeWindows } from "../apply/decode-windows";
import { type PatchDescription, toHex } from "../format/header";
import type { PatchReader } from "../format/patch-reader";
import { CHECK_BYTES, isFile, type Listing, MAX_ENTRIES, MAX_LISTING_BYTES } from "./entry";
import { addChecks, parseEntries } from "./parse-entries";

function* take(reader: PatchReader, length: number): Job<Uint8Array> {
  const bytes = new Uint8Array(length);
  yield* reader.read(bytes);
  return bytes;
}

/** Reads what lies between a folder patch's header and the windows of its content. */
export function* readListing(reader: PatchReader, { source, target }: PatchDescription): Job<Listing> {
  const targetCount = yield* reader.number(MAX_ENTRIES);
  const readSize = yield* reader.number(source.size);
  const codedSize = yield* reader.number(target.size);
  const pieces: Uint8Array[] = [];
  const decoding = decodeWindows(
    reader,
    new MemoryInput(new Uint8Array(0)),
    yield* reader.number(MAX_LISTING_BYTES),
  );
  yield* divert(decoding, (piece) => pieces.push(piece.slice()));
  const entries = parseEntries(joinBytes(pieces));
  addChecks(
    entries,
    yield* take(reader, CHECK_BYTES * entries.filter(({ before }) => isFile(before)).length),
  );
  const oldHash = toHex(yield* take(reader, 32));
  return { entries, targetCount, readSize, codedSize, oldHash, newHash: toHex(yield* take(reader, 32)) };
}
