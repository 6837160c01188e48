/// <reference path="./coder.d.ts" />
// The model that encoder and decoder share. The encoder builds the target just as the decoder will, and looks at
// the true one only for the outcome of each decision, so the two cannot come to differ.

// The coder comes along as JavaScript, for where there is no WebAssembly, since the two share some functions.
export * from "../coder";
export { beginContent, beginWindow, codeContent, skipStored } from "./content";
export { codeSegments, segmentsEnd } from "./segments";
export { setBounds, setModel } from "./window";
