export { runForward } from "@fossildelta/runtime/primitives/compare";
export { addAnchors, findAnchors, selectAnchors } from "./anchors";
export { findClassicCopies, indexClassicSource, selectClassicSource } from "./classic";
export { findCopies, setEffort } from "./matcher";
export { backlogBytes, backlogGap, beginDelta, writeInteger, writeWindow } from "./segment-writer";
export { selectIndex } from "./source-index";
export { skipText } from "./utf8";
