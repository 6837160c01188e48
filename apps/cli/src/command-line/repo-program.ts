// The command line of `fossildelta repo`.
import type { Command } from "commander";
import type { RepoAction } from "../commands/repo";
import { Failure, TROUBLE } from "../failures/failure";
import { parseCount } from "./option-values";
import { examples, withOutput } from "./usage";

const NAME = "a check-in: a hash prefix, branch, tag, time, tip, and more";

const ADDRESS = "the server's address, with http or https";
const LOGIN = `
To log in, name the user in the URL. The password comes from the URL, from FOSSILDELTA_PASSWORD, or from a prompt if the
server asks for one. It is never stored.`;

type Add = (action: RepoAction, description: string, example: string) => Command;

/** The driver is an optional dependency, since it has no binary for some systems. Nothing else needs it. */
async function loadRepo(): Promise<typeof import("../commands/repo")> {
  try {
    return await import("../commands/repo");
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
    .description("read, write and sync a Fossil repository")
    .addHelpText(
      "after",
      examples(
        "fossildelta repo init notes.fossil",
        'fossildelta repo commit notes.fossil notes/ -m "First draft"',
        "fossildelta repo log project.fossil -n 10",
        "fossildelta repo cat project.fossil trunk README.md",
      ),
    );
  const bare = (action: RepoAction, description: string, example: string): Command =>
    repo
      .command(action)
      .description(description)
      .addHelpText("after", examples(`fossildelta repo ${action} ${example}`))
      .action(async function (this: Command) {
        await (await loadRepo()).repo(action, this.processedArgs, this.opts());
      });
  const add: Add = (action, description, example) =>
    bare(action, description, `project.fossil ${example}`).argument(
      "<REPO>",
      "a repository's file, or the folder of a checkout",
    );
  addReading(add);
  addWriting(add, bare);
}

function addWriting(add: Add, bare: Add): void {
  bare("init", "make a new repository", "project.fossil")
    .argument("<REPO>", "the new file")
    .option("--user <NAME>", "its owner (default: your login name)");
  add("commit", "make a check-in of all files in a folder, and print its hash", 'docs/ -m "Mend a typo"')
    .argument("<DIR>", "the whole new tree")
    .requiredOption("-m, --comment <TEXT>", "what has changed")
    .option("--branch <NAME>", "commit to this branch, which starts from trunk if it is new")
    .option(
      "--tag <NAME>",
      "give the check-in this name; may be repeated",
      (name: string, names: string[] = []) => [...names, name],
    )
    .option("--user <NAME>", "the author (default: as in Fossil)");
  add("tag", "give a check-in a name", "v1.0 trunk")
    .argument("<TAG>", "the new name")
    .argument("<NAME>", NAME);
  bare("clone", "copy a server's repository to a new file", "https://example.org/project project.fossil")
    .argument("<URL>", ADDRESS)
    .argument("<REPO>", "the new file")
    .addHelpText("after", LOGIN);
  const exchanges = {
    pull: "fetch what a server has and REPO lacks",
    push: "send what REPO has and a server lacks",
    sync: "pull and push",
  };
  for (const action of ["pull", "push", "sync"] as const) {
    add(action, exchanges[action], "https://ada@example.org/project")
      .argument("[URL]", `${ADDRESS} (default: the last one used)`)
      .addHelpText("after", LOGIN);
  }
}

function addReading(add: Add): void {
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
