// Brings the paths of a journal to one of its two sides. Nothing is deleted on the way: what leaves a path waits in the
// work folder. So the same code makes an update, undoes it, and finishes one that was killed.
//
// None of this gives the event loop a turn, so that no abort or signal leaves the folder between two versions.
import { linkSync, mkdirSync, rmdirSync } from "node:fs";
import { isBusy, moveOver, patiently } from "@fossildelta/runtime/node/busy-files";
import { codeOf, renamed, temporaryName } from "@fossildelta/runtime/node/paths";
import { flushFolder } from "@fossildelta/runtime/node/replace-file";
import {
  IS_WINDOWS,
  move,
  namesIn,
  onBoth,
  onDisk,
  type RawPath,
  statsAt,
  succeeds,
} from "@fossildelta/runtime/node/system-calls";
import { FOLDER, isFile, parentOf, shown } from "../../../listing/entry";
import { giveFolderAccess } from "../access";
import { Disk } from "../disk";
import { rejectObstacle, rejectSource } from "../fit";
import { type Item, inside } from "../tree";
import { isAdopted, type Journal, otherSide, placeOf, type Side, type Step } from "./journal";
import { ASIDE, FINISHED, JOURNAL } from "./layout";
import type { WorkFolder } from "./work-folder";

/** Whether a path must be emptied before its other side can come. A file or a link is simply renamed over another. */
function isEmptiedFirst({ old, fresh }: Step): boolean {
  return !old || !fresh || old.kind === FOLDER || fresh.kind === FOLDER;
}

/** Only Linux makes a hard link to a symbolic link itself. Other systems would link what it points at. */
function canBeLinked({ kind }: Item): boolean {
  return isFile(kind) || process.platform === "linux";
}

export class Mover {
  readonly #root: RawPath;
  readonly #work: WorkFolder;
  readonly #journal: Journal;
  readonly #mayKeepFolders: boolean;

  /** With `mayKeepFolders`, a removed folder stays if Windows says that a program is in it. */
  constructor(root: RawPath, work: WorkFolder, journal: Journal, mayKeepFolders: boolean) {
    this.#root = root;
    this.#work = work;
    this.#journal = journal;
    this.#mayKeepFolders = mayKeepFolders;
  }

  /** Ends the journal of a folder that shows `side` already. If that fails it throws, and the folder stays as it is. */
  confirm(side: Side): void {
    this.#moveTo(side);
    this.#end(side);
  }

  /**
   * Brings the folder wholly to `side`, and ends the journal. If that fails, it brings the folder wholly to the other
   * side, and returns the error. It throws only if the folder is left between the two.
   */
  settle(side: Side, canTurn: boolean): Error | undefined {
    try {
      this.#moveTo(side);
      this.#end(side);
      return undefined;
    } catch (error) {
      const hasTurned = canTurn && succeeds(() => this.#moveTo(otherSide(side)));
      if (hasTurned && (side === "old" || !isAdopted(this.#journal))) {
        // A journal that stays does no harm, since the next run finds nothing to move.
        succeeds(() => this.#end(otherSide(side)));
        return error as Error;
      }
      const advice = "The update is half done: mend this, and run the update again.";
      throw Object.assign(error as Error, { message: `${(error as Error).message} ${advice}`, advice });
    }
  }

  #end(side: Side): void {
    const { location } = this.#work;
    if (side === "old") this.#work.remove(JOURNAL);
    else patiently(() => move(inside(location, JOURNAL), inside(location, FINISHED)));
    // If a power cut brings the journal back, the next run finds nothing to move. So this is no reason to fail.
    succeeds(() => flushFolder(location));
  }

  #moveTo(side: Side): void {
    const { steps } = this.#journal;
    const from = otherSide(side);
    for (let index = steps.length - 1; index >= 0; index--)
      if (steps[index].at === from && isEmptiedFirst(steps[index]))
        this.#naming(index, () => this.#leave(index, from));
    const disk = new Disk(this.#root);
    for (let index = 0; index < steps.length; index++)
      if (steps[index].at !== side) this.#naming(index, () => this.#enter(index, side, disk));
      else if (steps[index][side]?.kind === FOLDER)
        this.#naming(index, () => this.#finishFolder(steps[index], side));
    const now = new Disk(this.#root);
    for (const folder of new Set(steps.map(({ path }) => parentOf(path)))) {
      this.#work.lock.renew();
      if (now.hasFolder(folder)) flushFolder(inside(this.#root, folder));
    }
  }

  /** An error names the path in the user's folder, and not its place in the work folder. */
  #naming(index: number, act: () => void): void {
    this.#work.lock.renew();
    try {
      act();
    } catch (error) {
      throw renamed(error, shown(inside(this.#root, this.#journal.steps[index].path)));
    }
  }

  #place(index: number, side: Side): RawPath {
    return inside(this.#work.location, placeOf(this.#journal, index, side));
  }

  #newPlace(): RawPath {
    return inside(this.#work.location, `${this.#journal.run}/${ASIDE}/${temporaryName()}`);
  }

  #leave(index: number, side: Side): void {
    const step = this.#journal.steps[index];
    const location = inside(this.#root, step.path);
    if (step[side]?.kind === FOLDER) this.#removeFolder(step, side, location);
    else if (step[side]) patiently(() => move(location, this.#place(index, side)));
    step.at = undefined;
  }

  /** A folder that holds files which no patch knows stays, unless something else is to take its place. */
  #removeFolder(step: Step, side: Side, location: RawPath): void {
    try {
      patiently(() => onDisk(location, rmdirSync));
    } catch (error) {
      const isUsed = codeOf(error) === "ENOTEMPTY" || codeOf(error) === "EEXIST";
      const isReplaced = step[otherSide(side)] !== undefined;
      if (isUsed && isReplaced) rejectObstacle(step.path);
      const mayStay = isUsed || (IS_WINDOWS && isBusy(error) && (this.#mayKeepFolders || side === "fresh"));
      if (isReplaced || !mayStay) throw error;
    }
  }

  #enter(index: number, side: Side, disk: Disk): void {
    const step = this.#journal.steps[index];
    const { path, [side]: item } = step;
    const location = inside(this.#root, path);
    if (item && !disk.hasFolder(parentOf(path))) rejectSource(parentOf(path), "is no longer a folder");
    if (item?.kind === FOLDER) this.#makeFolder(step, side);
    else if (item && step.at !== undefined) this.#swap(index, side, location);
    else if (item) {
      if (statsAt(location)) rejectObstacle(path);
      patiently(() => move(this.#place(index, side), location));
    }
    step.at = side;
  }

  /** The leaving file is kept by a hard link, so that its path is never empty. Where that is refused, it is moved. */
  #swap(index: number, side: Side, location: RawPath): void {
    const step = this.#journal.steps[index];
    const [coming, going] = [side, otherSide(side)].map((each) => this.#place(index, each));
    const isLinked =
      canBeLinked(step[otherSide(side)] as Item) && succeeds(() => onBoth(location, going, linkSync));
    try {
      if (isLinked || statsAt(going)) moveOver(coming, location, () => this.#newPlace());
      else {
        patiently(() => move(location, going));
        patiently(() => move(coming, location));
      }
    } catch (error) {
      if (!statsAt(location)) step.at = undefined;
      throw error;
    }
  }

  /** It is made in its place, so that it inherits what the system passes on, such as an access control list. */
  #makeFolder(step: Step, side: Side): void {
    const location = inside(this.#root, step.path);
    const found = statsAt(location);
    if (found && !found.isDirectory()) rejectObstacle(step.path);
    if (found) {
      // It has stayed for the sake of other files, perhaps under a name that differs in case.
      const other = new Disk(this.#root).otherSpelling(step.path);
      if (other) patiently(() => move(inside(this.#root, other), location));
      return;
    }
    patiently(() => onDisk(location, mkdirSync));
    step.at = side;
    giveFolderAccess(location, step[side]?.access);
  }

  /** A killed run may have made a folder, and not yet have given it its access. */
  #finishFolder(step: Step, side: Side): void {
    const location = inside(this.#root, step.path);
    if (namesIn(location).length === 0) giveFolderAccess(location, step[side]?.access);
  }
}
