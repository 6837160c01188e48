// Keeps the tables that Fossil derives from the artifacts as `fossil rebuild` would leave them. An artifact may arrive
// before those that it names, so each arrival also completes the rows of the check-ins that waited for it.
import { type FileCard, type Manifest, treeOf } from "../artifact/manifest";
import { type Control, structureOf } from "../artifact/structure";
import type { TagCard } from "../artifact/tags";
import { RepositoryError } from "../error";
import type { Id } from "../names/history";
import { toJulianDay } from "../names/time";
import type { ArtifactWriter } from "../storage/artifact-writer";
import { type Database, raw } from "../storage/database";
import { describeTags } from "./describe-tags";
import { type Compared, writeFileRows } from "./file-rows";
import { addTag, amendedParents, inheritTags, renewEvent, renewLeaves } from "./tag-rows";

/** The last few manifests stay parsed, because indexing a check-in's parent or child usually needs it again soon. */
const KEPT_MANIFESTS = 8;

export class Indexer {
  /** Whether a wiki page, ticket or the like has come, which Fossil shows only after a rebuild. */
  hasMetDocument = false;
  readonly #writer: ArtifactWriter;
  readonly #database: Database;
  readonly #manifests = new Map<string, Manifest>();

  constructor(writer: ArtifactWriter) {
    this.#writer = writer;
    this.#database = writer.database;
  }

  /** Indexes an artifact that has just been stored. */
  add(id: Id, hash: string, bytes: Uint8Array): void {
    const structure = structureOf(hash, bytes);
    if (structure.kind === "check-in") this.#addCheckin(id, hash, this.#keep(hash, structure.manifest));
    else if (structure.kind === "control") this.#addControl(id, structure.control);
    else if (structure.kind === "cluster") this.#addCluster(id, structure.members);
    else if (structure.kind === "document") this.hasMetDocument = true;
  }

  #addCluster(id: Id, members: string[]): void {
    addTag(this.#database, { sign: "+", name: "cluster" }, id, id, toJulianDay(Date.now()));
    for (const hash of members)
      this.#database.run("DELETE FROM unclustered WHERE rid = ?", this.#writer.idOf(hash));
  }

  #addControl(id: Id, { time, tags, user }: Control): void {
    this.#addTags(id, tags, time);
    this.#database.run(
      "REPLACE INTO event(type, mtime, objid, user, comment) VALUES ('g', ?, ?, CAST(? AS TEXT), CAST(? AS TEXT))",
      toJulianDay(time),
      id,
      raw(user),
      raw(describeTags(tags)),
    );
  }

  #addTags(source: Id, tags: TagCard[], time: number): void {
    for (const tag of tags) {
      const target = tag.target === "*" ? source : this.#writer.idOf(tag.target);
      const counts = target > 0 && addTag(this.#database, tag, target, source, toJulianDay(time));
      if (counts && tag.name === "parent" && this.#isCheckin(target))
        this.#attach(target, this.#writer.hashOf(target));
    }
  }

  #addCheckin(id: Id, hash: string, manifest: Manifest): void {
    const database = this.#database;
    const { baseline, time, user, comment, picks, tags } = manifest;
    const baselineId = baseline === undefined ? undefined : this.#writer.idOf(baseline);
    if (baselineId !== undefined && !this.#filesOf(hash)) {
      database.run("REPLACE INTO orphan VALUES (?, ?)", id, baselineId);
      return;
    }
    database.run(
      "REPLACE INTO event(type, mtime, omtime, objid, user, comment) VALUES ('ci', ?1, ?1, ?2, CAST(?3 AS TEXT), CAST(?4 AS TEXT))",
      toJulianDay(time),
      id,
      raw(user),
      raw(comment),
    );
    for (const pick of picks) {
      const picked = this.#writer.idOf(pick.slice(1));
      if (picked > 0)
        database.run("REPLACE INTO cherrypick VALUES (?, ?, ?)", picked, id, +(pick[0] === "-"));
    }
    this.#addTags(id, tags, time);
    this.#attach(id, hash);
    this.#completeWaiting(id);
  }

  /** Links a check-in to its parents, as amended. */
  #attach(id: Id, hash: string): void {
    const database = this.#database;
    const { baseline, time } = this.#manifestOf(hash);
    const former = this.#database.numbers("SELECT pid FROM plink WHERE cid = ?", id);
    const parents = this.#parentsOf(id, hash);
    if (former.length > 0) database.run("DELETE FROM plink WHERE cid = ?", id);
    for (const [index, parent] of parents.entries()) {
      database.run(
        "INSERT OR IGNORE INTO plink VALUES (?, ?, ?, ?, ?)",
        this.#writer.idOf(parent),
        id,
        +(index === 0),
        toJulianDay(time),
        baseline === undefined ? null : this.#writer.idOf(baseline),
      );
    }
    inheritTags(database, id);
    for (const changed of [id, ...former]) renewLeaves(database, "SELECT ?1 AS id", changed);
    renewEvent(database, id);
    this.#compareFiles(id, hash, parents);
  }

  #compareFiles(id: Id, hash: string, parents: string[] = this.#parentsOf(id, hash)): void {
    const { picks } = this.#manifestOf(hash);
    this.#database.run("DELETE FROM mlink WHERE mid = ?", id);
    const primary = parents.length === 0 ? { id: 0, files: [] } : this.#compared(parents[0]);
    const files = this.#filesOf(hash);
    if (!primary || !files) return;
    const others = new Set([
      ...parents,
      ...picks.filter((pick) => pick[0] === "+").map((pick) => pick.slice(1)),
    ]);
    others.delete(parents[0]);
    const present = [...others].flatMap((other) => this.#compared(other) ?? []);
    writeFileRows(this.#writer, { id, files }, primary, present, 1 + others.size);
  }

  #completeWaiting(id: Id): void {
    const children = this.#database.numbers(
      "SELECT cid FROM plink WHERE pid = ?1 UNION ALL SELECT childid FROM cherrypick WHERE parentid = ?1",
      id,
    );
    for (const child of new Set(children)) this.#compareFiles(child, this.#writer.hashOf(child));
    for (const orphan of this.#database.numbers("SELECT rid FROM orphan WHERE baseline = ?", id)) {
      const hash = this.#writer.hashOf(orphan);
      this.#database.run("DELETE FROM orphan WHERE rid = ?", orphan);
      this.#addCheckin(orphan, hash, this.#manifestOf(hash));
    }
  }

  #parentsOf(id: Id, hash: string): string[] {
    return amendedParents(this.#database, id) ?? this.#manifestOf(hash).parents;
  }

  #isCheckin(id: Id): boolean {
    return this.#database.number("SELECT 1 FROM event WHERE objid = ? AND type = 'ci'", id) === 1;
  }

  #compared(hash: string): Compared | undefined {
    const id = this.#writer.findPresent(hash);
    const files = id !== undefined && this.#isCheckin(id) ? this.#filesOf(hash) : undefined;
    return files && { id: id as Id, files };
  }

  /** The files of a check-in. Returns nothing if its baseline is missing, or is not a valid baseline. */
  #filesOf(hash: string): FileCard[] | undefined {
    try {
      return treeOf(hash, this.#manifestOf(hash), (baseline) => this.#manifestOf(baseline));
    } catch (error) {
      const isLacking =
        error instanceof RepositoryError && /MISSING_ARTIFACT|BAD_MANIFEST|BAD_Z_CARD/.test(error.code);
      if (isLacking) return undefined;
      throw error;
    }
  }

  #manifestOf(hash: string): Manifest {
    return this.#keep(hash, this.#manifests.get(hash) ?? this.#writer.store.readManifest(hash));
  }

  #keep(hash: string, manifest: Manifest): Manifest {
    this.#manifests.delete(hash);
    this.#manifests.set(hash, manifest);
    if (this.#manifests.size > KEPT_MANIFESTS)
      this.#manifests.delete(this.#manifests.keys().next().value as string);
    return manifest;
  }
}
