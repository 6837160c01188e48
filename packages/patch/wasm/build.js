import { moduleSource, scriptSource, writeGenerated } from "@fossildelta/runtime/compile";

const entry = (name) => `src/kernel/${name}/index.ts`;

writeGenerated(
  "src/kernels.generated.ts",
  await moduleSource("CODER_MODULE", entry("coder")),
  scriptSource("startModelScript", entry("model"), "coder"),
  await moduleSource("ALIGNER_MODULE", entry("align")),
  scriptSource("startAlignerScript", entry("align")),
);
