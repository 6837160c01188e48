import { applyDelta, composeDeltas } from "@fossildelta/engine";
import { checkHash } from "../artifact/hash";
import { type Manifest, parseManifest } from "../artifact/manifest";
import { artifactError, RepositoryError } from "../error";
import { expand, inflate, SIZE_LIMIT, type StoredBlob } from "./blob";
import { Cache, type Expanded } from "./cache";
import { type Database, text } from "./database";

/**
 * Old versions are deltas against newer ones, so a walk from the oldest meets every chain at its far end. A
 * checkpoint at each so many deltas bounds the work for each version.
 */
const CHECKPOINT_DEPTH = 32;
/** Checkpoints, and the artifacts last read, have this much memory each. */
const CACHE_BYTES = 2 ** 25;
/** Enough times to outlast the commits that can reverse a chain while it is followed. */
const ATTEMPTS = 3;

const CHAIN = `
  WITH RECURSIVE chain(id, step) AS (
    VALUES (?1, 1) UNION ALL SELECT srcid, step + 1 FROM chain JOIN delta ON delta.rid = id WHERE step < ?2)`;
const LINKS = `${CHAIN}
  SELECT CAST(id AS INTEGER), CAST(uuid AS BLOB), CAST(size AS INTEGER), CAST(content AS BLOB), CAST(srcid AS INTEGER)
  FROM chain CROSS JOIN blob ON blob.rid = id LEFT JOIN delta ON delta.rid = id`;

/** Several deltas at once, without the artifacts between. Gives nothing if one is at fault. */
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

  constructor(database: Database, recentBytes: number = CACHE_BYTES) {
    this.#database = database;
    this.#recent = new Cache(recentBytes);
  }

  withPrefix(prefix: string): string[] {
    return this.#database
      .all("SELECT CAST(uuid AS BLOB) FROM blob WHERE uuid >= ?1 AND uuid < ?1 || 'g' ORDER BY uuid", prefix)
      .map(([hash]) => text(hash));
  }

  read(hash: string): Uint8Array {
    const id = this.#database.number("SELECT CAST(rid AS INTEGER) FROM blob WHERE uuid = ?", hash);
    if (id === undefined) throw artifactError("MISSING_ARTIFACT", hash, "is not in the repository.");
    const bytes = this.expand(id, hash);
    checkHash(hash, bytes);
    return bytes;
  }

  readManifest(hash: string): Manifest {
    return parseManifest(hash, this.read(hash));
  }

  /** Whether more than `depth` deltas lie between a blob and a whole artifact. */
  isDeeperThan(id: number, depth: number): boolean {
    return this.#database.number(`${CHAIN} SELECT max(step) = ?2 FROM chain`, id, depth + 2) === 1;
  }

  /** The content of a blob, not yet checked against its hash. Its row may have been fetched ahead. */
  expand(id: number, hash: string, fetched?: StoredBlob): Uint8Array {
    for (let attempt = 1; ; attempt++) {
      try {
        const { chain, base } = this.#follow(id, hash, attempt === 1 && fetched ? [fetched] : []);
        return this.#build(chain, base);
      } catch (error) {
        if (!(error instanceof RepositoryError)) throw error;
        if (error.code === "DELTA_CYCLE" && attempt < ATTEMPTS) continue;
        if (error.artifact === undefined || error.artifact === hash) throw error;
        throw new RepositoryError(error.code, `${error.message} Artifact ${hash} is built on it.`, error);
      }
    }
  }

  /** The blobs from a whole or cached artifact up to `id`. They are fetched in growing batches. */
  #follow(id: number, hash: string, fetched: StoredBlob[]): { chain: StoredBlob[]; base?: Expanded } {
    const chain = new Map<number, StoredBlob>();
    let batch = fetched;
    let needer = hash;
    for (let next: number | null = id; next !== null; ) {
      const base = this.#recent.get(next) ?? this.#checkpoints.get(next);
      if (base) return { chain: [...chain.values()].reverse(), base };
      if (chain.has(next))
        throw artifactError("DELTA_CYCLE", hash, "is stored as a chain of deltas that runs in a circle.");
      if (batch.length === 0) batch = this.#fetch(next, chain.size + 1).reverse();
      const blob = batch.pop();
      if (blob?.id !== next)
        throw artifactError(
          "MISSING_ARTIFACT",
          needer,
          "is a delta against an artifact that is not in the repository.",
        );
      chain.set(next, blob);
      needer = blob.hash;
      // A phantom's content is missing whatever `delta` says of it.
      next = blob.size < 0 ? null : blob.base;
    }
    return { chain: [...chain.values()].reverse() };
  }

  #fetch(first: number, count: number): StoredBlob[] {
    return this.#database
      .all(LINKS, first, count)
      .map(
        ([id, hash, size, content, base]) => ({ id, hash: text(hash), size, content, base }) as StoredBlob,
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
      last = { bytes: leapt ?? expand(chain[done], last?.bytes), depth: last ? last.depth + steps : 0 };
      done += steps;
      (last.depth > 0 && last.depth % CHECKPOINT_DEPTH === 0 ? this.#checkpoints : this.#recent).add(
        chain[done - 1].id,
        last,
      );
    }
    return (last as Expanded).bytes;
  }
}
