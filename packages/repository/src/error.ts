/** Why a repository could not be read, changed or synced. Codes are stable, and more may be added. */
export type RepositoryErrorCode =
  | "NOT_A_REPOSITORY"
  | "DATABASE_BUSY"
  | "DATABASE_DAMAGED"
  | "UNKNOWN_NAME"
  | "AMBIGUOUS_NAME"
  | "NO_SUCH_FILE"
  | "MISSING_ARTIFACT"
  | "DELTA_CYCLE"
  | "BAD_COMPRESSION"
  | "BAD_SIZE"
  | "BAD_DELTA"
  | "HASH_MISMATCH"
  | "BAD_MANIFEST"
  | "BAD_Z_CARD"
  | "BAD_R_CARD"
  | "UNSAFE_PATH"
  | "READ_ONLY"
  | "OLD_SCHEMA"
  | "INVALID_TEXT"
  | "NO_CHANGES"
  | "CLOSED_LEAF"
  | "SHUNNED"
  | "BAD_URL"
  | "NETWORK_ERROR"
  | "TIMED_OUT"
  | "BAD_REPLY"
  | "REPLY_TOO_LARGE"
  | "LOGIN_FAILED"
  | "NOT_AUTHORIZED"
  | "WRONG_PROJECT"
  | "SERVER_ERROR";

/** A fault in a repository or a server, or a request that a repository cannot meet. */
export class RepositoryError extends Error {
  override readonly name = "RepositoryError";
  /** The kind of fault, to branch on. */
  readonly code: RepositoryErrorCode;
  /** The hash of the artifact at fault, where there is one. */
  readonly artifact: string | undefined;
  /** For `AMBIGUOUS_NAME`, the hashes that fit. */
  readonly candidates: readonly string[] | undefined;
  /** For `NOT_AUTHORIZED`, the user that the address names, if no password was given for it. */
  readonly user: string | undefined;

  /** @internal Makes `instanceof` hold for the errors of another copy of this package too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore-start lint/complexity/noThisInStatic: a subclass must not match the errors of its base
    if (Object.prototype.isPrototypeOf.call(this.prototype, value as object)) return true;
    return (
      this === RepositoryError &&
      (value as Error | undefined)?.name === "RepositoryError" &&
      typeof (value as Error).stack === "string"
    );
    // biome-ignore-end lint/complexity/noThisInStatic: as above
  }

  constructor(
    code: RepositoryErrorCode,
    message: string,
    about: { artifact?: string; candidates?: readonly string[]; user?: string } = {},
  ) {
    super(message);
    this.code = code;
    this.artifact = about.artifact;
    this.candidates = about.candidates;
    this.user = about.user;
  }
}

export function artifactError(
  code: RepositoryErrorCode,
  artifact: string,
  predicate: string,
): RepositoryError {
  return new RepositoryError(code, `Artifact ${artifact} ${predicate}`, { artifact });
}
