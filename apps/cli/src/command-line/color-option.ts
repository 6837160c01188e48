import { type Command, Option } from "commander";

const CHOICES = ["always", "never", "auto"];

/** Gives a bare `--color` its value, or else it would take the file name after it for one. */
function completeColor(command: Command, args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const takesValue = (flag: string): boolean =>
    command.options.some(({ long, required }) => required && long === flag);
  return args.map((arg, index) =>
    arg === "--color" && index < end && !CHOICES.includes(args[index + 1]) && !takesValue(args[index - 1])
      ? "--color=always"
      : arg,
  );
}

export function withColor(command: Command): Command {
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => parseOptions(completeColor(command, args));
  return command
    .addOption(
      new Option("--color [WHEN]", "use colour; without this, only a terminal gets it").choices(CHOICES),
    )
    .option("--no-color", "use no colour");
}
