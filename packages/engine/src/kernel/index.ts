export { runForward } from "@fossildelta/runtime/primitives/compare";
export { addAnchors, findAnchors, selectAnchors } from "./anchors";
export { findClassicCopies, indexClassicSource, selectClassicSource } from "./classic";
export { findCopies, setEffort } from "./matcher";
export { backlogBytes, backlogGap, beginDelta, writeInteger, writeWindow } from "./segment-writer";
export { selectIndex, useShortKeys } from "./source-index";
export { findValleys, nameValleys, placeValleys, selectText, sweepDown, sweepUp } from "./suffixes";
export { skipText } from "./utf8";
