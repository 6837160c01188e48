import { checkOptions } from "@fossildelta/runtime/arguments";
import { checkString, nameOf } from "./arguments";
import { toText } from "./artifact/cards";
import { Change } from "./change";
import { type CommitOptions, commit } from "./commit/commit";
import { tagCheckin } from "./commit/tag";
import { defaultUser } from "./commit/user";
import { RepositoryError } from "./error";
import { syncRounds } from "./protocol/rounds";
import { findCheckin, type Repository, type Storage } from "./repository";
import { checkSchema, setting } from "./storage/schema";
import {
  rememberAddress,
  resolveAddress,
  runSession,
  type SyncOptions,
  type SyncResult,
} from "./sync/session";

/** A repository that is open for writing. Each change to it is made whole or not at all. */
export interface WritableRepository extends Repository {
  /**
   * Makes a check-in, and returns its hash.
   * @throws RepositoryError `NO_CHANGES` if it would change no file and start no branch.
   * @example repository.commit({ files: { "notes.txt": "Hello" }, comment: "Add notes" });
   */
  commit(options: CommitOptions): string;
  /** Gives a check-in a name. It does nothing if the check-in has that name already. */
  tag(tagName: string, checkinName: string): void;
  /** Fetches what a server has and this repository lacks. The address is remembered, and is the default from then on. */
  pull(url?: string, options?: SyncOptions): Promise<SyncResult>;
  /** Sends what this repository has and a server lacks, but for private and shunned artifacts. */
  push(url?: string, options?: SyncOptions): Promise<SyncResult>;
  /** Pulls and pushes. */
  sync(url?: string, options?: SyncOptions): Promise<SyncResult>;
}

type WritingMethods = Omit<WritableRepository, keyof Repository>;

function rejectWrite(): never {
  throw new RepositoryError(
    "READ_ONLY",
    "The repository is open for reading only. Open it with { write: true }.",
  );
}

/** The writing methods of a read-only repository. The types hide them, but plain JavaScript can still call them. */
export const REFUSING_METHODS: WritingMethods = {
  commit: rejectWrite,
  tag: rejectWrite,
  pull: async () => rejectWrite(),
  push: async () => rejectWrite(),
  sync: async () => rejectWrite(),
};

/** `owner` is the user that the repository has just been created with, if the caller named one. */
export function writingMethods(storage: Storage, owner?: string): WritingMethods {
  const { database, store } = storage;
  let isSyncing = false;

  /** Names are resolved inside the transaction, so that another writer cannot come between. */
  function change<Result>(given: string | undefined, act: (change: Change, user: string) => Result): Result {
    return database.transaction(() => {
      checkSchema(database);
      const user = nameOf(given ?? owner ?? defaultUser(database), "user");
      return act(new Change(database, store, { user: toText(user) }), user);
    });
  }

  const exchange =
    (pulls: boolean, pushes: boolean) =>
    async (url?: string, options: SyncOptions = {}): Promise<SyncResult> => {
      const address = resolveAddress(url, options, database);
      const projectCode = setting(database, "project-code");
      if (!projectCode || !/^\w+$/.test(projectCode))
        throw new RepositoryError("WRONG_PROJECT", "The repository has no project code.");
      if (isSyncing)
        throw new RepositoryError(
          "DATABASE_BUSY",
          "Another pull or push of this repository is running. Wait for it.",
        );
      isSyncing = true;
      try {
        const result = await runSession(storage, address, options, projectCode, (session) =>
          syncRounds(session, pulls, pushes),
        );
        rememberAddress(database, address);
        return result;
      } finally {
        isSyncing = false;
      }
    };

  return {
    commit(options) {
      checkOptions(options);
      const { parent } = options;
      return change(options.user, (within, user) =>
        commit(
          within,
          options,
          user,
          parent === undefined ? undefined : findCheckin(storage, checkString(parent, "parent")),
        ),
      );
    },
    tag: (tagName, checkinName) =>
      change(undefined, (within, user) =>
        tagCheckin(within, nameOf(tagName, "tag"), findCheckin(storage, checkinName), user),
      ),
    pull: exchange(true, false),
    push: exchange(false, true),
    sync: exchange(true, true),
  };
}
