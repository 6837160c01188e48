import { command } from "../../tsup.base";

export default {
  ...command,
  external: ["libsql"],
  entry: {
    main: "src/main.ts",
    worker: "src/measure/worker.ts",
    "patch-worker": "src/patches/worker.ts",
    "commit-worker": "src/repository/worker.ts",
  },
};
