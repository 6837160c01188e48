export { closeSegment, segmentCount } from "./path";
export { addSamples, beginIndex, countSamples, placeLists } from "./place-index";
export { setContent } from "./prices";
export { align, beginSearch, setEffort } from "./search";
