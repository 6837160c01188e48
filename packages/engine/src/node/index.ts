export type { FileOutput } from "@fossildelta/runtime/node/file-job";
export type { FileInput } from "@fossildelta/runtime/node/job-input";
export { type ReplaceOptions, replaceFile } from "@fossildelta/runtime/node/replace-file";
export { type ApplyFileOptions, applyDeltaFile } from "./apply-file";
export { type CreateFileOptions, createDeltaFile } from "./create-file";
