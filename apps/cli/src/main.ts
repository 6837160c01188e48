#!/usr/bin/env node
import { checkEncoding } from "./command-line/argument-bytes";
import { buildProgram } from "./command-line/program";
import { reportFailure } from "./failures/report-failure";
import { stopWriting } from "./files/standard-output";

process.stdout.on("error", stopWriting);
process.stderr.on("error", () => {});

// Run by Electron, the command would see an `.asar` file as a folder. It needs that only if it lies in one itself.
if (!__dirname.includes(".asar")) Object.assign(process, { noAsar: true });

async function main(): Promise<void> {
  checkEncoding(process.argv.slice(2));
  await buildProgram().parseAsync();
}

main().catch(reportFailure);
