// What a work folder holds, besides the locks.

/** It lists the moves of an update. While it is there, the folder may be between two versions. */
export const JOURNAL = "journal";
/** The journal gets this name when all moves are made. It is the last thing to be deleted. */
export const FINISHED = "finished";
/** It holds the hash that a new folder was built for, and is written just before that is moved into place. */
export const BUILT = "built";

/** Each run has a folder of its own, since what an earlier one has left may be impossible to delete yet. */
export const RUN = /^run-[0-9a-f]{8}$/;
/** In a run's folder, the new paths wait as a tree. */
export const STAGED = "new";
/** In a run's folder, the old files wait under the numbers of their steps. */
export const ASIDE = "old";
/** In a run's folder, an empty file that shows whether the file system keeps modes and times. */
export const PROBE = "probe";

/** The release fa1637f has no folders for its runs. Its journal's name says how far it has come. */
export const LEGACY_REMOVING = "removing";
export const LEGACY_ADDING = "adding";
export const LEGACY_DONE = "done";
export const LEGACY_FILES = /^(\d+|new|draft)$/;
