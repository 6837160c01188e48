import { applyDelta, composeDeltas } from "@fossildelta/engine";
import { checkHash } from "../artifact/hash";
import { type Manifest, parseManifest } from "../artifact/manifest";
import { artifactError, RepositoryError } from "../error";
import { BLOB_COLUMNS, blobOf, expand, inflate, SIZE_LIMIT, type StoredBlob } from "./blob";
import { Cache, type Expanded } from "./cache";
import { type Database, text } from "./database";

/**
 * Old versions are deltas against newer ones, so a walk from the oldest meets every chain at its far end. A
 * checkpoint at each so many deltas bounds the work for each version.
 */
const CHECKPOINT_DEPTH = 32;
/** The budget in bytes of each of the two caches: that of checkpoints, and that of the artifacts last read. */
const CACHE_BYTES = 2 ** 25;
/**
 * In a walk over all artifacts, each comes soon after its base. A small cache is therefore enough, and the memory of
 * dropped artifacts is reused for the next ones.
 */
const WALK_BYTES = 2 ** 19;
/**
 * Another process's commit can reverse a chain while it is being read, which looks like a cycle. So a cycle is reported
 * only after this many attempts.
 */
const ATTEMPTS = 3;

/** Each step takes one row, even if a damaged `delta` table has several for a blob. */
const LINKS = `
  WITH RECURSIVE chain(id, step) AS (
    VALUES ((SELECT rid FROM blob WHERE uuid = ?1), 1)
    UNION ALL SELECT (SELECT srcid FROM delta WHERE rid = id), step + 1 FROM chain WHERE step < ?2 AND id NOT NULL)
  SELECT ${BLOB_COLUMNS} FROM chain CROSS JOIN blob ON blob.rid = id`;

/** Applies several deltas as one, without building the artifacts between them. Returns nothing if any is faulty. */
function leap(blobs: StoredBlob[], base: Uint8Array): Uint8Array | undefined {
  try {
    const { size } = blobs[blobs.length - 1];
    const bytes = applyDelta(base, composeDeltas(blobs.map(inflate)), {
      maxTargetSize: Math.min(size, SIZE_LIMIT),
    });
    return bytes.length === size ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** Expands artifacts through their chains of deltas. What it returns is shared with its cache. */
export class ArtifactStore {
  readonly #database: Database;
  readonly #recent: Cache;
  readonly #checkpoints = new Cache(CACHE_BYTES);
  readonly #isWalk: boolean;
  /** The cached artifacts that have been checked against their hashes. */
  readonly #checked = new WeakSet<Uint8Array>();

  /** With `isWalk`, for a walk over all artifacts, the returned bytes are valid only until the next call. */
  constructor(database: Database, isWalk = false) {
    this.#database = database;
    this.#isWalk = isWalk;
    this.#recent = new Cache(isWalk ? WALK_BYTES : CACHE_BYTES);
  }

  withPrefix(prefix: string): string[] {
    return this.#database
      .all("SELECT CAST(uuid AS BLOB) FROM blob WHERE uuid >= ?1 AND uuid < ?1 || 'g' ORDER BY uuid", prefix)
      .map(([hash]) => text(hash));
  }

  read(hash: string): Uint8Array {
    const bytes = this.expand(hash);
    try {
      if (!this.#checked.has(bytes)) checkHash(hash, bytes);
      this.#checked.add(bytes);
    } catch (error) {
      // What is cached may be the cause, and the repository may be mended before the next read.
      this.#recent.clear();
      this.#checkpoints.clear();
      throw error;
    }
    return bytes;
  }

  /** Caches an artifact that has been checked against its hash. The bytes must not change afterwards. */
  remember(hash: string, bytes: Uint8Array): void {
    this.#checked.add(bytes);
    this.#recent.add(hash, { bytes, depth: 0 });
  }

  /** `read` for a file of a check-in. An error names the file. */
  readFile(hash: string, path: string): Uint8Array {
    try {
      return this.read(hash);
    } catch (error) {
      if (!(error instanceof RepositoryError)) throw error;
      const message = `The file ${JSON.stringify(path)} cannot be read. ${error.message}`;
      throw new RepositoryError(error.code, message, error);
    }
  }

  readManifest(hash: string): Manifest {
    return parseManifest(hash, this.read(hash));
  }

  /** The content of a blob, not yet checked against its hash. Its row may have been fetched ahead. */
  expand(hash: string, fetched?: StoredBlob): Uint8Array {
    for (let attempt = 1; ; attempt++) {
      try {
        const { chain, base } = this.#follow(hash, attempt === 1 && fetched ? [fetched] : []);
        return this.#build(chain, base);
      } catch (error) {
        if (!(error instanceof RepositoryError)) throw error;
        if (error.code === "DELTA_CYCLE" && attempt < ATTEMPTS) continue;
        if (error.artifact === undefined || error.artifact === hash) throw error;
        throw new RepositoryError(error.code, `${error.message} Artifact ${hash} is built on it.`, error);
      }
    }
  }

  /** The blobs from a whole or cached artifact up to the wanted one. They are fetched in growing batches. */
  #follow(hash: string, fetched: StoredBlob[]): { chain: StoredBlob[]; base?: Expanded } {
    const chain = new Map<string, StoredBlob>();
    let batch = fetched;
    let needer: string | undefined;
    for (let next: string | null = hash; next !== null; ) {
      const base = this.#recent.get(next) ?? this.#checkpoints.get(next);
      if (base) return { chain: [...chain.values()].reverse(), base };
      if (chain.has(next))
        throw artifactError("DELTA_CYCLE", hash, "is stored as a chain of deltas that runs in a circle.");
      if (batch.length === 0)
        batch = this.#database
          .all(LINKS, next, chain.size + 1)
          .map(blobOf)
          .reverse();
      const blob = batch.pop();
      if (blob?.hash !== next) throw this.#missing(hash, needer);
      chain.set(next, blob);
      needer = blob.hash;
      // A phantom's content is missing whatever `delta` says of it.
      next = blob.size < 0 ? null : blob.base;
    }
    return { chain: [...chain.values()].reverse() };
  }

  #missing(hash: string, needer: string | undefined): RepositoryError {
    if (needer !== undefined)
      return artifactError(
        "MISSING_ARTIFACT",
        needer,
        "is a delta against an artifact that is not in the repository.",
      );
    const isShunned =
      this.#database.has("shun") && this.#database.number("SELECT 1 FROM shun WHERE uuid = ?", hash);
    return artifactError(
      "MISSING_ARTIFACT",
      hash,
      isShunned ? "has been shunned, and so removed." : "is not in the repository.",
    );
  }

  #build(chain: StoredBlob[], base: Expanded | undefined): Uint8Array {
    let last = base;
    for (let done = 0; done < chain.length; ) {
      // Far from the wanted artifact, only checkpoints are made.
      const canLeap = last && last.depth % CHECKPOINT_DEPTH === 0 && chain.length - done > CHECKPOINT_DEPTH;
      const leapt =
        last && canLeap ? leap(chain.slice(done, done + CHECKPOINT_DEPTH), last.bytes) : undefined;
      const steps = leapt ? CHECKPOINT_DEPTH : 1;
      const { size } = chain[done];
      const reuses = this.#isWalk && last && !leapt && size > 0 && size < WALK_BYTES;
      const room = reuses ? this.#recent.takeRoom(size) : undefined;
      last = {
        bytes: leapt ?? expand(chain[done], last?.bytes, room),
        depth: last ? last.depth + steps : 0,
        room,
      };
      done += steps;
      (last.depth > 0 && last.depth % CHECKPOINT_DEPTH === 0 ? this.#checkpoints : this.#recent).add(
        chain[done - 1].hash,
        last,
      );
    }
    return (last as Expanded).bytes;
  }
}
