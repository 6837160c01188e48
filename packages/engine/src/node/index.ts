export { type ApplyFileOptions, applyDeltaFile } from "./apply-file";
export { type CreateFileOptions, createDeltaFile } from "./create-file";
export type { FileInput } from "./file-input";
export type { FileOutput } from "./file-job";
export { type ReplaceOptions, replaceFile } from "./replace-file";
