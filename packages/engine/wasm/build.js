import { writeModules } from "@fossildelta/runtime/compile";

await writeModules("src/backend/modules.generated.ts", {
  KERNEL_MODULE: "src/kernel/index.ts",
  COPIER_MODULE: "wasm/copier.ts",
});
