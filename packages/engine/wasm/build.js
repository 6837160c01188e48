import { moduleSource, scriptSource, writeGenerated } from "@fossildelta/runtime/compile";

writeGenerated(
  "src/backend/modules.generated.ts",
  await moduleSource("KERNEL_MODULE", "src/kernel/index.ts"),
  scriptSource("startKernelScript", "src/kernel/index.ts"),
  await moduleSource("BUILDER_MODULE", "src/kernel/builder.ts"),
  scriptSource("startBuilderScript", "src/kernel/builder.ts"),
);
