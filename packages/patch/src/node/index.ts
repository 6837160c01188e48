export { type ApplyPatchFileOptions, applyPatchFile } from "./apply-file";
export { type CreatePatchFileOptions, createPatchFile } from "./create-file";
export { hashFolder } from "./hash-folder";
