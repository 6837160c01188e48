import { writeKernels } from "@fossildelta/runtime/compile";

await writeKernels("src/backend/modules.generated.ts", [
  { entry: "src/kernel/index.ts", module: "KERNEL_MODULE", script: "startKernelScript", file: "kernel.wasm" },
  {
    entry: "src/kernel/builder.ts",
    module: "BUILDER_MODULE",
    script: "startBuilderScript",
    file: "builder.wasm",
  },
]);
