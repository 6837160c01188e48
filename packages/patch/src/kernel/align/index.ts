export { closeSegment, segmentCount } from "./path";
export { addBatch, beginIndex, sortBin } from "./place-index";
export { setContent } from "./prices";
export { align, beginSearch, setEffort } from "./search";
