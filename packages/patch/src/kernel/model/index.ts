// The model that encoder and decoder share. The encoder builds the target just as the decoder will, and looks at
// the true one only for the outcome of each decision, so the two cannot come to differ.
//
// docs/patch-model.md specifies it in the same names. Read `../coder` first, and then this folder in the order of that
// page: the segments, and then the content with its edited copies and inserts.
export { bytesCoded, closeBlock, openBlock } from "../coder/range-coder";
// These two are for the test that both backends find the same fields.
export { fieldAt } from "../fields";
export { runLength } from "./change-scores";
export { beginContent, beginWindow, codeContent, skipStored } from "./content";
export { codeSegments, segmentsEnd } from "./segments";
export { setBounds } from "./window";
