// Where the password for a server comes from.
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { RepositoryError } from "@fossildelta/repository";
import { printable } from "../terminal/messages";

/** Reads a line from the terminal without showing it. Gives "" at the end of the input. */
function askPassword(user: string): Promise<string> {
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  process.stderr.write(`Password for ${printable(user)}: `);
  return new Promise<string>((resolve) => {
    lines.once("line", resolve).once("close", () => resolve(""));
    lines.once("SIGINT", () => {
      lines.close();
      process.kill(process.pid, "SIGINT");
    });
  }).finally(() => {
    lines.close();
    process.stderr.write("\n");
  });
}

/**
 * Runs `act` with the password of the environment, unless the address has its own. If there is none, and the server
 * refuses a visitor what the address's user might be allowed, it asks at the terminal and runs `act` again.
 */
export async function withLogin<Result>(
  url: string | undefined,
  act: (password?: string) => Promise<Result>,
): Promise<Result> {
  const hasOwn = url !== undefined && URL.canParse(url) && new URL(url).password !== "";
  const password = hasOwn ? undefined : process.env.FOSSILDELTA_PASSWORD || undefined;
  try {
    return await act(password);
  } catch (error) {
    const canAsk = !hasOwn && !password && process.stdin.isTTY && process.stderr.isTTY;
    const user =
      canAsk && error instanceof RepositoryError && error.code === "NOT_AUTHORIZED" ? error.user : undefined;
    const typed = user && (await askPassword(user));
    if (!typed) throw error;
    return act(typed);
  }
}
