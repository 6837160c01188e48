import { type Bytes, checkFlag, checkOptions, toBytes } from "@fossildelta/runtime/arguments";
import { MemoryInput, passOn } from "@fossildelta/runtime/jobs/input";
import { resultOf } from "@fossildelta/runtime/jobs/job";
import { type PatchDescription, readHeader } from "../format/header";
import { PatchReader } from "../format/patch-reader";
import { type PatchContents, readContents } from "./contents";

/**
 * Reads what a patch is for. Its first 100 bytes are enough. With `contents: true` it reads all of the patch, checks
 * it for damage, and also says what its bytes are spent on.
 * @throws DeltaError `NOT_A_PATCH`, `TRUNCATED`, `PATCH_DAMAGED`, `TRAILING_DATA` or `UNSUPPORTED_VERSION`.
 * @example const { source, target } = describePatch(patch);
 */
export function describePatch(patch: Bytes, options: { contents: true }): PatchDescription & PatchContents;
export function describePatch(patch: Bytes, options?: { contents?: boolean }): PatchDescription;
export function describePatch(patch: Bytes, options: { contents?: boolean } = {}): PatchDescription {
  const reader = new PatchReader(passOn(new MemoryInput(toBytes(patch, "patch"))));
  checkOptions(options);
  const isWhole = checkFlag(options.contents ?? false, "contents");
  const header = resultOf(readHeader(reader));
  return isWhole ? { ...header, ...resultOf(readContents(reader, header)) } : header;
}
