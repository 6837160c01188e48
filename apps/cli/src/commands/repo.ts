import { openRepository, type Repository, RepositoryError } from "@fossildelta/repository";
import { Failure, TROUBLE, WRONG_DATA } from "../failures/failure";
import { READING, type ReadFlags } from "../repo/read";
import { clone, init, WRITING, type WriteFlags } from "../repo/write";

export type RepoAction = keyof typeof READING | keyof typeof WRITING | "init" | "clone";
type Flags = ReadFlags & WriteFlags;

/** These are faults of the usage or of the connection, and not of the data. */
const TROUBLES = ["DATABASE_BUSY", "BAD_URL", "NETWORK_ERROR", "TIMED_OUT", "INVALID_TEXT"];

async function using<Opened extends Repository>(
  repository: Opened,
  act: (repository: Opened) => Promise<void>,
): Promise<void> {
  try {
    await act(repository);
  } finally {
    repository.close();
  }
}

function run(action: RepoAction, [path, ...words]: string[], flags: Flags): Promise<void> {
  if (action === "init") return init(path, flags);
  if (action === "clone") return clone(path, words[0], flags);
  if (action in READING)
    return using(openRepository(path), (repository) =>
      READING[action as keyof typeof READING](repository, words, flags),
    );
  return using(openRepository(path, { write: true }), (repository) =>
    WRITING[action as keyof typeof WRITING](repository, words, flags),
  );
}

export async function repo(action: RepoAction, words: string[], flags: Flags): Promise<void> {
  const path = words[action === "clone" ? 1 : 0];
  // An error about the path would quote it, password and all.
  if (/^https?:\/\//i.test(path))
    throw new Failure(TROUBLE, "REPO must be a file, not a URL. Check the order of the arguments.");
  try {
    await run(action, words, flags);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST" && (action === "init" || action === "clone"))
      throw new Failure(TROUBLE, `${path}: already exists. Choose another name.`);
    if (!(error instanceof RepositoryError)) throw error;
    throw new Failure(TROUBLES.includes(error.code) ? TROUBLE : WRONG_DATA, `${path}: ${error.message}`);
  }
}
