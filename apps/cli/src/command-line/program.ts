// The command line. Each command's code loads only when it runs, which keeps the start short.
import { Command, Option } from "commander";
import { version } from "../../package.json";
import { writeStandardOutput } from "../files/standard-output";
import { printable, withoutPasswords } from "../terminal/messages";
import { withColor } from "./color-option";
import { parseCount, parseExpectation, parseSize, parseThreads } from "./option-values";
import { addRepo } from "./repo-program";
import { examples, withOutput } from "./usage";

const threadsOption = (): Option =>
  new Option("--threads <N>", "work on a large patch with at most N threads (default: up to 4)").argParser(
    parseThreads,
  );

function withChainOptions(command: Command): Command {
  return command
    .option("--expect <ALGO:HEX>", "require this sha256, sha3-256 or sha1 of the target", parseExpectation)
    .option("--allow-extra-files", "with a complete patch, check only the paths of the release")
    .option("--max-size <SIZE>", "refuse a larger target, such as 64M", parseSize)
    .addOption(threadsOption());
}

const LEVELS = `
Levels of a delta:
  fast     the highest speed
  default  nearly that speed, and clearly smaller deltas
  max      the smallest delta that the format allows; slow, and for up to 64 MiB in both files together
  classic  the same bytes that Fossil writes

Levels of a patch:
  default  small, and quick to apply
  max      about a tenth smaller, and several times slower to create and to apply
`;

function addCreate(program: Command): void {
  withOutput(program.command("create"), "the result")
    .description("make the delta or the patch that turns OLD into NEW")
    .argument("<OLD>", "the source: a file, or a folder")
    .argument("<NEW>", "the target")
    .addOption(
      new Option(
        "--format <FORMAT>",
        "a delta, which Fossil reads, or a far smaller patch (default: delta; for folders, patch)",
      ).choices(["delta", "patch"]),
    )
    .addOption(
      new Option("-l, --level <LEVEL>", "how hard to look for a small result")
        .choices(["fast", "default", "max", "classic"])
        .default("default"),
    )
    .option("--complete", "list every path of two folders, so that applying checks the whole release")
    .option("--binary", "cut segments anywhere, even if both files are UTF-8")
    .addOption(threadsOption())
    .addHelpText(
      "after",
      LEVELS +
        examples(
          "fossildelta create v1.json v2.json -o v2.delta",
          "fossildelta create app-1.0 app-1.1 --complete -o update.patch",
          "cat v2.json | fossildelta create v1.json - > v2.delta",
        ),
    )
    .action(async (source, target, flags) =>
      (await import("../commands/create")).create(source, target, flags),
    );
}

function addApply(program: Command): void {
  withChainOptions(withOutput(program.command("apply"), "the target"))
    .description("make the target from OLD and a delta or a patch, or a chain of them")
    .argument("<OLD>", "the source: a file, or a folder")
    .argument("<DELTA...>", "the deltas or the patches, oldest first")
    .addOption(new Option("--in-place", "replace OLD with the target").conflicts("output"))
    .addHelpText(
      "after",
      examples(
        "fossildelta apply v1.json v2.delta -o v2.json",
        "fossildelta apply v1.json v2.delta v3.delta -o v3.json",
        "fossildelta apply app/ update.patch --in-place",
        'fossildelta apply app.bin update.delta --in-place --expect "sha256:$HASH"',
      ),
    )
    .action(async (source, deltas, flags) =>
      (await import("../commands/apply")).apply(source, deltas, flags),
    );
}

function addVerify(program: Command): void {
  withChainOptions(program.command("verify"))
    .description("check that DELTA applies to OLD, and that it gives NEW")
    .argument("<OLD>", "the source")
    .argument("<DELTA>", "the delta, or one patch or several")
    .argument("[NEW...]", "the expected target")
    .usage("[options] <OLD> <DELTA...> [NEW]")
    .addHelpText("after", examples("fossildelta verify v1.json v2.delta v2.json"))
    .action(async (source, delta, rest, flags) =>
      (await import("../commands/verify")).verify(source, [delta, ...rest], flags),
    );
}

function addCompose(program: Command): void {
  withOutput(program.command("compose"), "the delta")
    .description("make one delta of a chain of deltas")
    .argument("<DELTA...>", "the deltas, oldest first")
    .addHelpText("after", examples("fossildelta compose v2.delta v3.delta -o v1-to-v3.delta"))
    .action(async (deltas, flags) => (await import("../commands/compose")).compose(deltas, flags));
}

function addHash(program: Command): void {
  program
    .command("hash")
    .description("print the hash of a file or a folder, in the form that --expect takes")
    .argument("<PATH>", "the file or the folder")
    .addHelpText("after", examples("fossildelta hash app-1.1"))
    .action(async (path, flags) => (await import("../commands/hash")).hash(path, flags));
}

function withViews(command: Command): Command {
  return withColor(command)
    .option("--json", "print JSON")
    .addOption(new Option("--html <FILE>", "write a self-contained page to FILE").conflicts("json"))
    .option("-f, --force", "replace that file if it exists");
}

function addInspect(program: Command): void {
  withViews(program.command("inspect"))
    .description("show what a delta or a patch holds, or why it does not work")
    .argument("<DELTA>", "the delta or the patch")
    .option("--source <OLD>", "check the delta against its source, and show what it copies")
    .addOption(
      new Option("--summary", "show the figures alone, without listing segments or files").conflicts("html"),
    )
    .addHelpText(
      "after",
      examples(
        "fossildelta inspect v2.delta",
        "fossildelta inspect v2.delta --source v1.json --html report.html",
      ),
    )
    .action(async (delta, flags) => (await import("../commands/inspect")).inspect(delta, flags));
}

function addDiff(program: Command): void {
  withViews(program.command("diff"))
    .description("show what changed, word by word; exits 1 if the files differ")
    .argument("<OLD>", "the source")
    .argument("<NEW>", "the target")
    .option(
      "-U, --unified <LINES>",
      "show this many unchanged lines around a change (default: 3)",
      parseCount,
    )
    .addOption(
      new Option("--chars", "mark the exact characters that changed, not whole words").conflicts("unified"),
    )
    .addHelpText(
      "after",
      examples("fossildelta diff v1.json v2.json", "fossildelta diff v1.bin v2.bin --html report.html"),
    )
    .action(async (source, target, flags) => (await import("../commands/diff")).diff(source, target, flags));
}

/**
 * Gives each command `-q` and `--version`. A command reads only the options before its subcommand's name, since
 * it could not tell a later one from the value of another option, as in `-o -q.txt`.
 */
function addCommonOptions(command: Command): void {
  command.enablePositionalOptions();
  command.version(version);
  command.option("-q, --quiet", "print errors only: no progress and no summary");
  command.hook("preAction", (_, action) => {
    if (command.opts().quiet) action.setOptionValue("quiet", true);
  });
  for (const subcommand of command.commands) addCommonOptions(subcommand);
}

export function buildProgram(): Command {
  const program = new Command("fossildelta")
    .description(
      "Create, apply and inspect Fossil deltas and compressed patches. A file named - is standard input.",
    )
    .exitOverride()
    .configureOutput({
      writeOut: writeStandardOutput,
      outputError: (text, write) => write(withoutPasswords(text).split("\n").map(printable).join("\n")),
    })
    .showHelpAfterError("Add --help to see the usage.")
    .addHelpText(
      "after",
      `${examples(
        "fossildelta create v1.json v2.json -o v2.delta",
        "fossildelta apply v1.json v2.delta -o v2.json",
      )}\n\nExit status: 0 on success, 1 if the data is wrong, 2 for usage and I/O errors.`,
    );
  for (const add of [addCreate, addApply, addVerify, addHash, addCompose, addInspect, addDiff, addRepo])
    add(program);
  addCommonOptions(program);
  return program;
}
