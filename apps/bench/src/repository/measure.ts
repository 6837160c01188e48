import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { exportedHistory, FIRST_DATE, fileName } from "../corpus/history";
import { isInstalled, ourCommand, timeProcess } from "../measure/process";
import { timeOverNode } from "../measure/tools";
import type { RepositoryResult, Run } from "../results";
import type { Session } from "../session";
import { measureCommits } from "./commits";
import { environmentOf, fossil } from "./fossil";

const REPOSITORY = "bench.fossil";
const CLONE = "clone.fossil";
const ROUNDS = 5;

/** The best run of each command. They take turns. */
function bestRuns(session: Session, commands: string[][]): Run[] {
  const rounds = Array.from({ length: Math.min(session.rounds, ROUNDS) }, () =>
    commands.map((command) => {
      rmSync(join(session.folder, CLONE), { force: true });
      return timeProcess(session.folder, command);
    }),
  );
  return rounds.reduce((best, round) =>
    best.map((run, which) => (round[which].ms < run.ms ? round[which] : run)),
  );
}

/** Both clone from one `fossil server` on the loopback address. */
async function measureClones(session: Session): Promise<Run[]> {
  const server = spawn("fossil", ["server", "--localhost", "--nojail", REPOSITORY], {
    cwd: session.folder,
    env: environmentOf(session),
    stdio: ["ignore", "pipe", "ignore"],
  });
  const stop = (): void => void server.kill();
  process.once("exit", stop);
  try {
    const [line] = await Promise.race([once(server.stdout, "data"), once(server, "close")]);
    const port = /port (\d+)/.exec(String(line))?.[1];
    if (!port) throw new Error("fossil server did not start.");
    const url = `http://127.0.0.1:${port}/`;
    return bestRuns(session, [
      [...ourCommand(), "repo", "clone", url, CLONE],
      ["fossil", "clone", "--admin-user", "bench", url, CLONE],
    ]);
  } finally {
    stop();
  }
}

/** Ours beside Fossil's, on a generated history. */
export async function measureRepository(
  session: Session,
  checkins: number,
): Promise<RepositoryResult | undefined> {
  const missing = ["fossil", ourCommand()[0]].find((program) => !isInstalled(program));
  if (missing) {
    session.skipped.add(`The repository: ${missing} is not installed`);
    return undefined;
  }
  session.progress("repository: importing");
  fossil(session, ["import", "--git", REPOSITORY], { input: exportedHistory(checkins) });
  session.progress("repository: verifying");
  const [verify, fossilVerify] = bestRuns(session, [
    [...ourCommand(), "repo", "verify", REPOSITORY],
    ["fossil", "test-integrity", "-R", REPOSITORY],
  ]);
  const catMs = timeOverNode(session, ["repo", "cat", REPOSITORY, FIRST_DATE, fileName(0)]);
  session.progress("repository: cloning");
  const [clone, fossilClone] = await measureClones(session);
  return {
    checkins,
    verify,
    fossilVerify,
    catMs,
    clone,
    fossilClone,
    commit: measureCommits(session, checkins / 2),
  };
}
