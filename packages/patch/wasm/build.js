import { moduleSource, scriptSource, writeGenerated } from "@fossildelta/runtime/compile";

const entry = (name) => `src/kernel/${name}/index.ts`;

writeGenerated(
  "src/kernels.generated.ts",
  await moduleSource("MODEL_MODULE", entry("model")),
  scriptSource("startModelScript", entry("model")),
  await moduleSource("ALIGNER_MODULE", entry("align")),
  scriptSource("startAlignerScript", entry("align")),
);
