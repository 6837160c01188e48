export { RepositoryError, type RepositoryErrorCode } from "./error";
export { type Checkin, type CheckinFile, openRepository, type Repository } from "./repository";
export type { CheckinSummary } from "./storage/stored-history";
export type { Verification, VerifyOptions } from "./verify";
