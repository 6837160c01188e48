export { DeltaError, type DeltaErrorCode } from "@fossildelta/codec";
export { applyDelta, getDeltaTargetSize } from "./apply/apply-delta";
export type { ApplyOptions } from "./apply/rules";
export type { Bytes } from "./arguments";
export { getBackend } from "./backend/kernel";
export { createDelta } from "./create/create-delta";
export type { CreateOptions, Level } from "./create/levels";
export { applyStringDelta, createStringDelta, getStringDeltaTargetSize } from "./strings";
