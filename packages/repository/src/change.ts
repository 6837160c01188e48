// One transaction on a repository. Every artifact that is written passes through here.
import { hashOf } from "./artifact/hash";
import { Indexer } from "./derived/indexer";
import { artifactError } from "./error";
import type { Id } from "./names/history";
import type { ArtifactStore } from "./storage/artifact-store";
import { ArtifactWriter, type Origin, type Packed } from "./storage/artifact-writer";
import type { Database } from "./storage/database";

/** Pairs of an older and a newer version, of files and of manifests, that the arrival of artifact ?1 has made known. */
const VERSIONS = `
  SELECT pid, fid FROM mlink WHERE (mid = ?1 OR mid IN (SELECT cid FROM plink WHERE plink.pid = ?1) OR fid = ?1 OR pid = ?1)
    AND +pid > 0 AND +fid > 0 AND NOT isaux
  UNION SELECT pid, cid FROM plink WHERE (pid = ?1 OR cid = ?1) AND isprim`;

export class Change {
  readonly writer: ArtifactWriter;
  readonly indexer: Indexer;

  constructor(database: Database, store: ArtifactStore, origin: Origin) {
    this.writer = new ArtifactWriter(database, store, origin);
    this.indexer = new Indexer(this.writer);
  }

  /** Stores and indexes an artifact that is not present, nor shunned. `packed` is as for `ArtifactWriter.add`. */
  add(hash: string, bytes: Uint8Array, packed?: Packed): Id {
    const wasPhantom = this.writer.isPhantom(hash);
    const id = this.writer.add(hash, bytes, packed);
    this.indexer.add(id, hash, bytes);
    // Fossil stores a delta that comes before its source, and indexes it when that arrives.
    const dependents = (base: Id): Id[] =>
      this.writer.database.numbers("SELECT rid FROM delta WHERE srcid = ?", base);
    const completed = new Set(wasPhantom ? dependents(id) : []);
    for (const next of completed) {
      const content = this.writer.readIfComplete(next);
      if (content) this.indexer.add(next, this.writer.hashOf(next), content);
      for (const further of dependents(next)) completed.add(further);
    }
    return id;
  }

  /** Stores an artifact that was made here, whole, and notes it for the next push unless it is private. */
  addOwn(bytes: Uint8Array, isPrivate: boolean): { id: Id; hash: string } {
    const { writer } = this;
    const hash = hashOf(bytes);
    if (writer.isShunned(hash))
      throw artifactError("SHUNNED", hash, "has been shunned, so it cannot be stored.");
    const present = writer.findPresent(hash);
    const id = present ?? this.add(hash, bytes);
    const becomesPublic = !isPrivate && (present === undefined || writer.isPrivate(id));
    if (isPrivate ? present === undefined : writer.isPrivate(id)) writer.setPrivate(id, isPrivate);
    if (becomesPublic) writer.database.run("INSERT OR IGNORE INTO unsent VALUES (?)", id);
    writer.unpack(id);
    return { id, hash };
  }

  /** For each pair of versions that this artifact has made known, stores the older one as a delta against the newer. */
  packAround(id: Id): void {
    for (const [older, newer] of this.writer.database.all(VERSIONS, id))
      this.writer.packAgainst(older as Id, newer as Id);
  }
}
