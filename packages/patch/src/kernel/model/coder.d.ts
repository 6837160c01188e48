/** The coder that the model was started with. `wasm/build.js` makes it an argument of the model. */
declare const coder: typeof import("../coder");
