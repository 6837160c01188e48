export { RepositoryError, type RepositoryErrorCode } from "./error";
export { type Checkin, openRepository, type Repository } from "./repository";
export type { CheckinSummary } from "./storage/stored-history";
export type { CheckinFile } from "./tree";
export type { Verification, VerifyOptions } from "./verify";
