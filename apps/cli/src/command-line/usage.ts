// What several commands' usages share.
import type { Command } from "commander";

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** One argument too many is most often meant as the output. */
function rejectExcess(command: Command): void {
  const expected = command.registeredArguments;
  if (command.args.length <= expected.length || expected.at(-1)?.variadic) return;
  const hint =
    command.opts().output === undefined ? ` To write to a file, use -o ${command.args.at(-1)}.` : "";
  command.error(`error: too many arguments: expected ${expected.length}, got ${command.args.length}.${hint}`);
}

export function withOutput(command: Command, what: string): Command {
  return command
    .allowExcessArguments()
    .hook("preAction", rejectExcess)
    .option("-o, --output <FILE>", `write ${what} to FILE, not to standard output`)
    .option("-f, --force", "replace the output file if it exists");
}
