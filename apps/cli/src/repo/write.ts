import {
  cloneRepository,
  createRepository,
  type SyncOptions,
  type SyncResult,
  type WritableRepository,
} from "@fossildelta/repository";
import { interruption } from "../files/interrupt";
import { writeStandardOutput } from "../files/standard-output";
import { confirm, formatCount, say, wantsSummary } from "../terminal/messages";
import { withProgress } from "../terminal/progress";
import { withLogin } from "./login";
import { artifactRate } from "./read";

export interface WriteFlags {
  quiet?: boolean;
  comment?: string;
  branch?: string;
  tag?: string[];
  user?: string;
}

/** `words` are the arguments after REPO. */
type Action = (repository: WritableRepository, words: string[], flags: WriteFlags) => Promise<void>;

async function exchange(
  label: string,
  url: string | undefined,
  flags: WriteFlags,
  act: (options: SyncOptions) => Promise<SyncResult>,
): Promise<void> {
  const signal = interruption();
  const { received, sent, needsRebuild } = await withLogin(url, (password) =>
    withProgress(label, flags, (onProgress) => act({ password, signal, onProgress }), artifactRate),
  );
  confirm(`Artifacts received: ${formatCount(received)}, sent: ${formatCount(sent)}`, flags);
  if (needsRebuild && !flags.quiet)
    say("Wiki pages, tickets or forum posts have come. Run `fossil rebuild` before you view them in Fossil.");
}

export async function init(path: string, flags: WriteFlags): Promise<void> {
  createRepository(path, { user: flags.user }).close();
  confirm(`Wrote ${path}`, flags);
}

export function clone(url: string, path: string, flags: WriteFlags): Promise<void> {
  return exchange("cloning", url, flags, async (options) => {
    const repository = await cloneRepository(url, path, options);
    repository.close();
    return repository;
  });
}

/** The counts show at once if a folder was out of date, and so has undone the work of others. */
function describeCommit(repository: WritableRepository, hash: string): string {
  const { files, parents } = repository.readCheckin(hash);
  const before = new Map(
    parents.flatMap((parent) => repository.readCheckin(parent).files).map((file) => [file.path, file]),
  );
  const kept = files.filter(({ path }) => before.has(path));
  const changed = kept.filter(
    ({ path, hash, mode }) => before.get(path)?.hash !== hash || before.get(path)?.mode !== mode,
  );
  const counts = [files.length - kept.length, changed.length, before.size - kept.length].map(formatCount);
  return `Files added: ${counts[0]}, changed: ${counts[1]}, removed: ${counts[2]}`;
}

export const WRITING = {
  async commit(repository, [folder], flags) {
    const { comment = "", branch, tag, user } = flags;
    const hash = repository.commit({ folder, comment, branch, tags: tag, user });
    await writeStandardOutput(`${hash}\n`);
    if (wantsSummary(flags)) say(describeCommit(repository, hash));
  },
  async tag(repository, [tag, name], flags) {
    const hash = repository.resolve(name);
    repository.tag(tag, hash);
    confirm(`Tagged ${hash}`, flags);
  },
  pull: (repository, [url], flags) =>
    exchange("pulling", url, flags, (options) => repository.pull(url, options)),
  push: (repository, [url], flags) =>
    exchange("pushing", url, flags, (options) => repository.push(url, options)),
  sync: (repository, [url], flags) =>
    exchange("syncing", url, flags, (options) => repository.sync(url, options)),
} satisfies Record<string, Action>;
