export { type ReplaceOptions, replaceFile } from "./replace-file";
