import { writeKernels } from "@fossildelta/runtime/compile";

await writeKernels("src/kernels.generated.ts", [
  {
    entry: "src/kernel/model/index.ts",
    module: "MODEL_MODULE",
    script: "startModelScript",
    file: "model.wasm",
    // The model has many small functions. Inlining them saves a fifth of the time, and a higher limit saves no more.
    inlinedCharacters: 700,
  },
  {
    entry: "src/kernel/align/index.ts",
    module: "ALIGNER_MODULE",
    script: "startAlignerScript",
    file: "aligner.wasm",
  },
]);
