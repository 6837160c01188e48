#!/usr/bin/env node
import { checkEncoding } from "./argument-bytes";
import { buildProgram } from "./program";
import { reportFailure } from "./report-failure";
import { stopWriting } from "./standard-output";

process.stdout.on("error", stopWriting);
process.stderr.on("error", () => {});

async function main(): Promise<void> {
  checkEncoding(process.argv.slice(2));
  await buildProgram().parseAsync();
}

main().catch(reportFailure);
