import { DeltaError } from "@fossildelta/codec";
import { MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { PatchReader } from "./patch-reader";
import { check } from "./payload-reader";

export const VERSION = 1;
export const KINDS = ["file", "folder"] as const;
/** The limit for all the files of a folder together: 64 GiB. */
export const MAX_TREE_BYTES = 68719476736;

/** A file, or a whole folder. */
export interface Fingerprint {
  /** In bytes. For a folder it is that of all its files together. */
  size: number;
  /** In hex. For a folder it covers the names, the kinds and the content of everything in it. */
  sha256: string;
}

/** What the first bytes of a patch say. */
export interface PatchDescription {
  kind: "file" | "folder";
  /** The version of the format. */
  version: number;
  source: Fingerprint;
  target: Fingerprint;
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function* readFingerprint(reader: PatchReader, limit: number): Job<Fingerprint> {
  const size = yield* reader.number(limit);
  const hash = new Uint8Array(32);
  yield* reader.read(hash);
  return { size, sha256: toHex(hash) };
}

export function* readHeader(reader: PatchReader): Job<PatchDescription> {
  yield* reader.readMagic();
  const version = yield* reader.number(MAX_SIZE);
  check(version > 0);
  if (version > VERSION) {
    const message = `The patch has version ${version} of the format, and this release reads version ${VERSION}. Upgrade fossildelta.`;
    throw new DeltaError("UNSUPPORTED_VERSION", message, 0);
  }
  const kind = KINDS[yield* reader.number(1)];
  const limit = kind === "file" ? MAX_SIZE : MAX_TREE_BYTES;
  return {
    kind,
    version,
    source: yield* readFingerprint(reader, limit),
    target: yield* readFingerprint(reader, limit),
  };
}
