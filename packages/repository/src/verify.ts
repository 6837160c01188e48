import { looksLikeManifest, sealedCards, toText } from "./artifact/cards";
import { checkHash } from "./artifact/hash";
import { parseManifest, treeOf } from "./artifact/manifest";
import { TreeSum } from "./artifact/tree-sum";
import { artifactError, RepositoryError, type RepositoryErrorCode } from "./error";
import { ArtifactStore } from "./storage/artifact-store";
import type { Database } from "./storage/database";
import { type Listed, listArtifacts, lostCheckins, withRows } from "./storage/inventory";

/** Options of `Repository.verify`. */
export interface VerifyOptions {
  /** Also checks each R card, which takes reading every file of every check-in. Default: `false`. */
  rCards?: boolean;
  /** Called after each artifact, with counts of artifacts. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** What `Repository.verify` has found. */
export interface Verification {
  /** The number checked, which leaves out the phantoms. */
  artifacts: number;
  checkins: number;
  /** Artifacts known by name only. A partial clone has them, so they are no fault. */
  phantoms: number;
  faults: { code: RepositoryErrorCode; artifact: string; message: string }[];
}

function checkTree(store: ArtifactStore, hash: string, bytes: Uint8Array): void {
  const manifest = parseManifest(hash, bytes);
  const sum = new TreeSum();
  for (const file of treeOf(hash, manifest, (baseline) => store.readManifest(baseline)))
    sum.add(file.path, store.readFile(file.hash, toText(file.path)));
  const found = sum.finish();
  if ((manifest.treeSum ?? found) !== found)
    throw artifactError(
      "BAD_R_CARD",
      hash,
      `has the R card ${manifest.treeSum}, but its files give ${found}.`,
    );
}

function checkContent(
  store: ArtifactStore,
  { hash, isCheckin, isFile, lacksFile }: Listed,
  bytes: Uint8Array,
  rCards: boolean,
): void {
  checkHash(hash, bytes);
  if (isCheckin && (rCards || lacksFile)) checkTree(store, hash, bytes);
  // A manifest with a wrong Z card never became a check-in.
  else if (isCheckin || (!isFile && looksLikeManifest(bytes))) sealedCards(hash, bytes);
}

export function verify(database: Database, { rCards = false, onProgress }: VerifyOptions): Verification {
  // A store of its own checks what is on the disk, not what was cached.
  const store = new ArtifactStore(database, !rCards);
  const listed = listArtifacts(database);
  const present = listed.filter(({ isPhantom }) => !isPhantom);
  const faults: Verification["faults"] = lostCheckins(database).map((id) => {
    return {
      code: "MISSING_ARTIFACT",
      artifact: `rid:${id}`,
      message: `The manifest of check-in rid:${id} is not in the repository.`,
    };
  });
  /**
   * For each artifact that cannot be expanded, the reason. Deltas against it fail for the same reason, so their chains
   * are not followed again.
   */
  const broken = new Map<number | null, RepositoryError>();
  let done = 0;
  for (const [artifact, row] of withRows(database, present)) {
    const { id, hash, base } = artifact;
    let bytes: Uint8Array | undefined;
    try {
      const cause = broken.get(base);
      if (cause)
        throw new RepositoryError(
          cause.code,
          `Artifact ${hash} is built on ${cause.artifact}, which cannot be read.`,
          cause,
        );
      bytes = store.expand(hash, row);
      checkContent(store, artifact, bytes, rCards);
    } catch (error) {
      if (!(error instanceof RepositoryError) || error.code === "DATABASE_BUSY") throw error;
      if (!bytes && error.artifact) broken.set(id, error);
      faults.push({
        code: error.code,
        artifact: hash,
        message: error.message.includes(hash) ? error.message : `Artifact ${hash}: ${error.message}`,
      });
    }
    onProgress?.({ done: ++done, total: present.length });
  }
  return {
    artifacts: present.length,
    checkins: present.filter(({ isCheckin }) => isCheckin).length,
    phantoms: listed.length - present.length,
    faults,
  };
}
