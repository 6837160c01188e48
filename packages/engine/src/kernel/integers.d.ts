/**
 * This folder is compiled twice: by TypeScript, and by AssemblyScript with `primitives.ts` replaced by
 * `wasm/primitives.ts`. To give the same results in both, its code keeps every number a signed 32-bit
 * integer, allocates nothing, and reaches memory only through the primitives.
 */
type i32 = number;
