export { DeltaError, type DeltaErrorCode } from "@fossildelta/codec";
export { type ApplyPatchOptions, applyPatch } from "./apply/apply-patch";
export { applyPatchStream } from "./apply/apply-stream";
export { type CreatePatchOptions, createPatch } from "./create/create-patch";
export type { PatchLevel } from "./create/levels";
export type { PatchContents } from "./describe/contents";
export { describePatch } from "./describe/describe-patch";
export type { PatchDescription } from "./format/header";
