// The same history, committed by our library in one process and by `fossil commit`.
import { execFileSync } from "node:child_process";
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { historyOf } from "../corpus/history";
import { total } from "../corpus/set";
import { median } from "../measure/timing";
import type { CommitResult } from "../results";
import type { Session } from "../session";
import { fossil } from "./fossil";

function ourTimes({ folder }: Session, path: string, commits: number): number[] {
  const args = [join(__dirname, "commit-worker.cjs"), path, String(commits)];
  return JSON.parse(execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8", stdio: "pipe" }));
}

function fossilTimes(session: Session, path: string, commits: number): number[] {
  const cwd = join(session.folder, "checkout");
  mkdirSync(join(cwd, "src"), { recursive: true });
  fossil(session, ["init", path]);
  fossil(session, ["open", "--force", join("..", path)], { cwd });
  return Array.from(historyOf(commits), (files, index) => {
    for (const [name, text] of Object.entries(files)) {
      writeFileSync(join(cwd, name), text);
      // Fossil would miss a second change within one second that keeps the size.
      utimesSync(join(cwd, name), index + 1, index + 1);
    }
    if (index === 0) fossil(session, ["add", "src"], { cwd });
    const start = performance.now();
    fossil(session, ["commit", "-m", `Change ${index}`, "--no-warnings"], { cwd });
    return performance.now() - start;
  });
}

export function measureCommits(session: Session, commits: number): CommitResult {
  session.progress("repository: committing");
  const ms = total(ourTimes(session, "ours.fossil", commits));
  const fossilMs = total(fossilTimes(session, "theirs.fossil", commits));
  session.progress("repository: committing ten times as many");
  const long = ourTimes(session, "long.fossil", 10 * commits);
  const [bytes, fossilBytes] = ["ours.fossil", "theirs.fossil"].map((path) =>
    Number(fossil(session, ["sql", "-R", path, "SELECT sum(length(content)) FROM blob"])),
  );
  const growth = median(long.slice(-commits / 2)) / median(long.slice(commits / 2, commits));
  return { commits, ms, fossilMs, bytes, fossilBytes, growth };
}
