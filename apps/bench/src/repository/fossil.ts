import { execFileSync } from "node:child_process";
import type { Session } from "../session";

export function environmentOf({ folder }: Session): NodeJS.ProcessEnv {
  return { ...process.env, FOSSIL_HOME: folder, USER: "bench" };
}

/** Runs `fossil`, by default in the session's folder, and gives what it prints. */
export function fossil(
  session: Session,
  args: string[],
  options: { cwd?: string; input?: string } = {},
): string {
  return execFileSync("fossil", args, {
    cwd: session.folder,
    env: environmentOf(session),
    stdio: "pipe",
    encoding: "utf8",
    ...options,
  });
}
