export { findClassicCopies } from "./classic";
export { findCopies, setEffort } from "./matcher";
export { selectSource } from "./source-index";
export { skipText } from "./utf8";
