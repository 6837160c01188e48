import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, sep } from "node:path";
import { DeltaError } from "@fossildelta/codec";
import { type Job, type Progress, resultOf } from "@fossildelta/runtime/jobs/job";
import { type JobOptions, resultOfJob } from "@fossildelta/runtime/jobs/run-job";
import { follow, fromRaw, type RawPath, toRaw } from "@fossildelta/runtime/node/destination";
import { naming, renamed, systemError } from "@fossildelta/runtime/node/paths";
import { checkSource } from "../../apply/checks";
import { WORK_FOLDER } from "../../listing/entry";
import type { Link } from "../chain";
import { finishedJournal, finishUpdate, hasJournal } from "./journal";
import { Rehearsal } from "./rehearsal";
import { isVersion, rehearseChain } from "./rehearse-chain";
import {
  checkExpected,
  movedTarget,
  moveIntoPlace,
  prepareFolder,
  prepareUpdate,
  resultingTree,
} from "./results";
import { fingerprintOf, inside, listTree, namesIn, readItems, statsAt } from "./tree";
import { openWorkFolder, type WorkFolder } from "./work-folder";

interface FolderOptions extends JobOptions {
  expect?: string;
  overwrite?: boolean;
}

/**
 * One call of `applyPatchFile` on a folder. Both `check` and `writeTo` return whether the result is known to be
 * exactly the target.
 */
export class FolderUpdate {
  readonly #root: RawPath;
  readonly #links: readonly Link[];
  readonly #options: FolderOptions;
  readonly #progress: Progress;

  constructor(source: string, links: readonly Link[], options: FolderOptions) {
    this.#root = realpathSync.native(source, "latin1");
    this.#links = links;
    this.#options = options;
    // At most all of each source is read, and all of each target written.
    this.#progress = {
      done: 0,
      total: links.reduce((sum, { source, target }) => sum + source.size + target.size, 0),
    };
  }

  /** Checks that the folder is exactly the source, and that the patches give their target. */
  async check(): Promise<boolean> {
    const links = this.#links;
    const { expect } = this.#options;
    const [{ source }, { target }] = [links[0], links[links.length - 1]];
    const root = this.#root;
    function* checking(work: RawPath | undefined): Job {
      const tree = yield* listTree(root);
      yield* readItems(tree.values());
      const rehearsal = new Rehearsal(root, work, tree);
      yield* rehearseChain(rehearsal, links, true);
      checkSource({ source, target }, fingerprintOf(tree));
      const result = yield* resultingTree(rehearsal);
      yield* checkExpected(result, expect ?? `sha256:${target.sha256}`);
    }
    this.#checkFinished();
    if (links.length === 1) await this.#run(checking(undefined));
    else {
      const location = toRaw(`${tmpdir()}${sep}fossildelta-${Math.random().toString(36).slice(2)}`);
      await this.#within(location, tmpdir(), (work) => this.#run(checking(work.location)));
    }
    return this.#end(true);
  }

  async writeTo(name: string): Promise<boolean> {
    const { path } = await naming(name, () => follow(name.replace(/(?<=.)[/]+$/, "")));
    const destination = statsAt(path) ? realpathSync.native(fromRaw(path), "latin1") : path;
    if (destination !== this.#root) return this.#end(await this.#copyTo(destination, name));
    if (this.#options.overwrite === false) throw systemError("EEXIST", "file already exists", name);
    await this.#within(inside(this.#root, WORK_FOLDER), name, (work) => this.#update(work));
    return this.#end(this.#options.expect !== undefined);
  }

  async #update(work: WorkFolder): Promise<void> {
    const { expect } = this.#options;
    const { sha256 } = this.#links[this.#links.length - 1].target;
    if (hasJournal(work.location)) await this.#run(finishUpdate(this.#root, work.location));
    const finished = finishedJournal(work.location);
    const wasFinished = finished?.target === sha256;
    const rehearsal = new Rehearsal(this.#root, work.location);
    // The journal alone is no proof, since the folder may have been restored from a backup between two runs.
    let isDone = wasFinished && (await this.#run(rehearsal.matchesResult(finished)));
    try {
      if (!isDone) work.empty();
      if (!isDone) await this.#run(rehearseChain(rehearsal, this.#links));
    } catch (error) {
      const code = error instanceof DeltaError ? error.code : undefined;
      if (wasFinished && code === "WRONG_SOURCE")
        throw new DeltaError(
          code,
          "Files that an earlier run of this update wrote or removed have been changed since. Restore the old version, and run the update again.",
        );
      // An earlier run may have finished the update, and been cut off while it removed the work folder.
      isDone = work.wasLeft && code === "ALREADY_APPLIED";
      if (!isDone) throw error;
      rehearsal.changes.clear();
    }
    if (expect !== undefined)
      await this.#run(checkExpected(await this.#run(resultingTree(rehearsal)), expect));
    if (isDone) return;
    const entries = await this.#run(prepareUpdate(rehearsal, work.location, sha256));
    // This part gives the event loop no turn, so that no abort or signal leaves the folder between two versions.
    resultOf(finishUpdate(this.#root, work.location, entries));
  }

  async #copyTo(destination: RawPath, name: string): Promise<boolean> {
    if (destination.startsWith(this.#root + sep))
      throw systemError("EINVAL", "the new folder cannot lie inside the old one", name);
    if (destination === realpathSync.native(".", "latin1"))
      throw systemError("EINVAL", "the new folder cannot take the place of the current one", name);
    this.#checkFinished();
    const mark = createHash("sha256").update(basename(destination)).digest("hex").slice(0, 16);
    const links = this.#links;
    const { target } = links[links.length - 1];
    const { expect } = this.#options;
    return this.#within(inside(dirname(destination), `.fossildelta-${mark}`), name, async (work) => {
      const existing = statsAt(destination);
      if (existing && !(existing.isDirectory() && namesIn(destination).length === 0)) {
        if (work.wasLeft && existing.isDirectory()) {
          // An earlier run may have moved the new folder into place, and been cut off while it removed the work
          // folder.
          if (await this.#run(isVersion(destination, target))) return true;
          if (expect === undefined && movedTarget(work.location) === target.sha256) return false;
        }
        throw systemError("ENOTEMPTY", "already exists; choose another folder", name);
      }
      work.empty();
      const rehearsal = new Rehearsal(this.#root, work.location);
      const { targetCount: count } = await this.#run(rehearseChain(rehearsal, links));
      const isExact = await this.#run(prepareFolder(rehearsal, work.location, { ...target, count }, expect));
      await naming(name, () => moveIntoPlace(work.location, destination));
      return isExact;
    });
  }

  #checkFinished(): void {
    if (
      statsAt(inside(this.#root, WORK_FOLDER))?.isDirectory() &&
      hasJournal(inside(this.#root, WORK_FOLDER))
    )
      throw new DeltaError(
        "WRONG_SOURCE",
        "An update of the folder has not finished. Apply its patch in place again.",
      );
  }

  /**
   * Runs `act` with a locked work folder. An abort removes that folder within the call of `abort()`, since the
   * process may end right after it.
   */
  async #within<Result>(
    location: RawPath,
    name: string,
    act: (work: WorkFolder) => Promise<Result>,
  ): Promise<Result> {
    const { signal } = this.#options;
    const work = await naming(name, () => openWorkFolder(location, name));
    const abort = (): void => void (hasJournal(location) || work.close());
    signal?.addEventListener("abort", abort);
    try {
      signal?.throwIfAborted();
      return await act(work);
    } catch (error) {
      throw signal?.aborted
        ? signal.reason
        : (error as NodeJS.ErrnoException).path
          ? error
          : renamed(error, name);
    } finally {
      signal?.removeEventListener("abort", abort);
      work.close();
    }
  }

  #run<Result>(job: Job<Result>): Promise<Result> {
    const { signal, onProgress } = this.#options;
    const report = (progress: Progress): void =>
      void (progress.done < progress.total && onProgress?.(progress));
    return resultOfJob(job, { signal, onProgress: report }, this.#progress);
  }

  #end(isExact: boolean): boolean {
    const { total } = this.#progress;
    this.#options.onProgress?.({ done: total, total });
    return isExact;
  }
}
