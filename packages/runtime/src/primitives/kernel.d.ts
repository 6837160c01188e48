/**
 * A kernel is compiled twice: by TypeScript with the primitives of this folder, and by AssemblyScript with
 * their twins in `wasm`. To give the same results in both, its code keeps every number a signed 32-bit
 * integer, allocates nothing, and reaches memory only through the primitives.
 */
type i32 = number;

// The kernel's memory in JavaScript. `wasm/compile.js` wraps a kernel in a function that provides these.
declare const bytes: Uint8Array;
declare const view: DataView;
declare const words: Int32Array;
