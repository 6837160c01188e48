export { findClassicCopies, indexClassicSource, selectClassicSource } from "./classic";
export { findCopies, setEffort } from "./matcher";
export { selectSource } from "./source-index";
export { skipText } from "./utf8";
export { runForward } from "./primitives";
