// The command line of `fossildelta repo`.
import type { Command } from "commander";
import type { RepoAction } from "./commands/repo";
import { Failure, TROUBLE } from "./failure";
import { parseCount } from "./option-values";
import { examples, withOutput } from "./usage";

const NAME = "a check-in: a hash prefix, branch, tag, time, tip, and more";

/** The driver is an optional dependency, since it has no binary for some systems. Nothing else needs it. */
async function loadRepo(): Promise<typeof import("./commands/repo")> {
  try {
    return await import("./commands/repo");
  } catch (error) {
    const system = `${process.platform}-${process.arch}`;
    const cause = (error as Error).message.split("\n")[0];
    throw new Failure(
      TROUBLE,
      `repo needs the optional SQLite driver libsql, which is not installed or has no binary for ${system} (${cause}). The other commands work without it.`,
    );
  }
}

export function addRepo(program: Command): void {
  const repo = program
    .command("repo")
    .description("read a Fossil repository")
    .addHelpText(
      "after",
      examples(
        "fossildelta repo log project.fossil -n 10",
        "fossildelta repo cat project.fossil trunk README.md",
      ),
    );
  const add = (action: RepoAction, description: string, example: string): Command =>
    repo
      .command(action)
      .description(description)
      .argument("<REPO>", "a repository's file, or the folder of a checkout")
      .addHelpText("after", examples(`fossildelta repo ${action} project.fossil ${example}`))
      .action(async function (this: Command) {
        await (await loadRepo()).repo(action, this.processedArgs, this.opts());
      });

  add("resolve", "print a check-in's full hash", "root:my-branch").argument("[NAME]", NAME, "tip");
  add("log", "list all check-ins, or NAME and its ancestors", "trunk -n 10")
    .argument("[NAME]", NAME)
    .option("-n, --limit <COUNT>", "list only so many", parseCount)
    .option("--json", "print JSON");
  add("ls", "list a check-in's files", "trunk:2024-06-30")
    .argument("[NAME]", NAME, "tip")
    .option("--json", "print JSON");
  withOutput(add("cat", "write one file of a check-in", "trunk README.md"), "the file")
    .argument("<NAME>", NAME)
    .argument("<PATH>", "the file's path in it");
  withOutput(add("artifact", "write any artifact", "3f2a9c"), "the artifact").argument(
    "<HASH>",
    "its hash, or a unique prefix",
  );
  add("export", "write a check-in's files into a folder", "v1.0 release/")
    .argument("<NAME>", NAME)
    .argument("<DIR>", "the folder; nothing in it is replaced");
  add("verify", "check every artifact, and exit 1 on a fault", "--r-cards")
    .option("--r-cards", "also check each check-in's sum of all its files, which is slow")
    .option("--json", "print JSON");
}
