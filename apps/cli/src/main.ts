#!/usr/bin/env node
import { buildProgram } from "./program";
import { reportFailure } from "./report-failure";

// A reader that has had enough, such as `head`, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") reportFailure(Object.assign(error, { path: "standard output" }));
  process.exit();
});
process.stderr.on("error", () => {});

buildProgram().parseAsync().catch(reportFailure);
