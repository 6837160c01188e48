import { statSync } from "node:fs";
import { join } from "node:path";
import { writeLargePair } from "../corpus/large";
import type { SetResult } from "../results";
import type { Session } from "../session";
import { measureTools, TOOLS } from "./tools";

/** Whole processes on a generated pair. bsdiff would need nine times the source in memory. */
export async function measureLarge(session: Session, mebibytes: number): Promise<SetResult> {
  const name = `${mebibytes} MiB`;
  session.progress(`${name}: writing the pair`);
  writeLargePair(session.folder, mebibytes);
  const targetBytes = statSync(join(session.folder, "new")).size;
  const tools = await measureTools(
    session,
    name,
    TOOLS.filter((tool) => tool.name !== "bsdiff"),
  );
  return {
    name,
    kind: "large",
    pairs: 1,
    targetBytes,
    largestPairBytes: targetBytes + mebibytes * 2 ** 20,
    entries: [],
    tools,
  };
}
