import { startModule } from "@fossildelta/runtime/memory/start-module";
import type { WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { BUILDER_MODULE, startBuilderScript } from "./modules.generated";

export type Builder = typeof import("../kernel/builder");

/** The builder that works on `memory`. */
export function builderOf(memory: WorkMemory): Builder {
  memory.kernels.builder ??= startModule(BUILDER_MODULE, memory) ?? startBuilderScript(memory);
  return memory.kernels.builder as Builder;
}
