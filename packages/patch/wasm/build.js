import { writeKernels } from "@fossildelta/runtime/compile";

await writeKernels("src/kernels.generated.ts", [
  {
    entry: "src/kernel/model/index.ts",
    module: "MODEL_MODULE",
    script: "startModelScript",
    file: "model.wasm",
  },
  {
    entry: "src/kernel/align/index.ts",
    module: "ALIGNER_MODULE",
    script: "startAlignerScript",
    file: "aligner.wasm",
  },
]);
