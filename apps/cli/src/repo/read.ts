import type { CheckinSummary, Repository } from "@fossildelta/repository";
import { WRONG_DATA } from "../failures/failure";
import { interruption } from "../files/interrupt";
import { type OutputFlags, writeOutput } from "../files/output";
import { writeStandardOutput } from "../files/standard-output";
import { confirm, formatCount, printable } from "../terminal/messages";
import { withProgress } from "../terminal/progress";
import { printJson } from "../views/json";

export interface ReadFlags extends OutputFlags {
  json?: boolean;
  limit?: number;
  rCards?: boolean;
}

/** `words` are the arguments after REPO. */
type Action = (repository: Repository, words: string[], flags: ReadFlags) => Promise<void>;

const MODES = { file: "-", executable: "x", symlink: "l" };
const SHORT_HASH = 10;

function printLines(lines: string[]): Promise<void> {
  return writeStandardOutput(lines.map((line) => `${printable(line)}\n`).join(""));
}

function logLine({ hash, date, user, comment, tags }: CheckinSummary): string {
  const labels = tags.length > 0 ? ` [${tags.join(", ")}]` : "";
  return `${hash.slice(0, SHORT_HASH)} ${date.slice(0, 19).replace("T", " ")} ${user}${labels} ${comment.trim().replace(/\s+/g, " ")}`;
}

export function artifactRate(perSecond: number): string {
  return `${formatCount(Math.round(perSecond))} artifacts/s`;
}

const verify: Action = async (repository, _, flags) => {
  const result = await withProgress(
    "verifying",
    flags,
    (onProgress) => repository.verify({ rCards: flags.rCards, onProgress }),
    artifactRate,
  );
  const { artifacts, checkins, phantoms, faults } = result;
  if (faults.length > 0) process.exitCode = WRONG_DATA;
  if (flags.json) return printJson(result);
  const counts = Object.entries({ artifacts, "check-ins": checkins, phantoms, faults: faults.length });
  const summary = flags.quiet
    ? []
    : [counts.map(([name, count]) => `${name}: ${formatCount(count)}`).join(", ")];
  return printLines([...faults.map(({ code, message }) => `${code} ${message}`), ...summary]);
};

export const READING = {
  resolve: (repository, [name]) => printLines([repository.resolve(name)]),
  log(repository, [from], { json, limit }) {
    const checkins = repository.timeline({ from, limit });
    return json ? printJson({ checkins }) : printLines(checkins.map(logLine));
  },
  ls(repository, [name], { json }) {
    const checkin = repository.readCheckin(name);
    if (!json)
      return printLines(
        checkin.files.map(({ mode, hash, path }) => `${MODES[mode]} ${hash.slice(0, SHORT_HASH)} ${path}`),
      );
    return printJson(checkin);
  },
  cat: (repository, [name, path], flags) =>
    writeOutput(flags, (write) => write(repository.readFile(name, path))),
  artifact: (repository, [hash], flags) =>
    writeOutput(flags, (write) => write(repository.readArtifact(hash))),
  async export(repository, [name, folder], flags) {
    await repository.exportCheckin(name, folder, { signal: interruption() });
    confirm(`Wrote ${folder}`, flags);
  },
  verify,
} satisfies Record<string, Action>;
