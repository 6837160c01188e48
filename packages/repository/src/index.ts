export type { CommitOptions } from "./commit/commit";
export { RepositoryError, type RepositoryErrorCode } from "./error";
export { cloneRepository, createRepository, openRepository } from "./open";
export type { Checkin, Repository } from "./repository";
export type { CheckinSummary } from "./storage/stored-history";
export type { SyncOptions, SyncResult } from "./sync/session";
export type { CheckinFile } from "./tree";
export type { Verification, VerifyOptions } from "./verify";
export type { WritableRepository } from "./writable";
