// What several commands' usages share.
import type { Command } from "commander";

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

export function withOutput(command: Command, what: string): Command {
  return command
    .option("-o, --output <FILE>", `write ${what} to FILE, not to standard output`)
    .option("-f, --force", "replace the output file if it exists");
}
