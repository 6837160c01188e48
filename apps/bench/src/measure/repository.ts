import { execFileSync } from "node:child_process";
import { exportedHistory, FIRST_DATE, fileName } from "../corpus/history";
import type { RepositoryResult, Run } from "../results";
import type { Session } from "../session";
import { isInstalled, ourCommand, timeProcess } from "./process";
import { timeOverNode } from "./tools";

const REPOSITORY = "bench.fossil";

function median(runs: Run[]): Run {
  return runs.toSorted((left, right) => left.ms - right.ms)[runs.length >> 1];
}

/** Our command beside Fossil's, on a repository that Fossil builds from a generated history. */
export function measureRepository(session: Session, checkins: number): RepositoryResult | undefined {
  const missing = ["fossil", ourCommand()[0]].find((program) => !isInstalled(program));
  if (missing) {
    session.skipped.add(`The repository: ${missing} is not installed`);
    return undefined;
  }
  session.progress("repository: importing");
  const options = {
    cwd: session.folder,
    env: { ...process.env, FOSSIL_HOME: session.folder, USER: "bench" },
    stdio: "pipe",
  } as const;
  execFileSync("fossil", ["import", "--git", REPOSITORY], { ...options, input: exportedHistory(checkins) });
  session.progress("repository: verifying");
  const commands = [
    [...ourCommand(), "repo", "verify", REPOSITORY],
    ["fossil", "test-integrity", "-R", REPOSITORY],
  ];
  const rounds = Array.from({ length: Math.min(session.rounds, 7) }, () =>
    commands.map((command) => timeProcess(session.folder, command)),
  );
  const [verify, fossilVerify] = commands.map((_, which) => median(rounds.map((round) => round[which])));
  return {
    checkins,
    verify,
    fossilVerify,
    catMs: timeOverNode(session, ["repo", "cat", REPOSITORY, FIRST_DATE, fileName(0)]),
  };
}
