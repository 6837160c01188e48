// The part of the model that takes most of its time: the range coder, the mixer, and the coding of bytes and numbers.
export { codeByte, resetBytes } from "./bytes";
export { aimCues, learnCues, resetCues } from "./cues";
export { decide, resetMixer, setTraining } from "./mixer";
export { codeBelow, codeFlag, codeLowBits, codeNumber, setContexts } from "./numbers";
export { bytesCoded, closeBlock, openBlock } from "./range-coder";
export { moveRisks, quietLength, risksAt } from "./risks";
