import { namesIn, type RawPath, statsAt } from "@fossildelta/runtime/node/system-calls";
import { childOf, FOLDER, parentOf } from "../../listing/entry";
import { folded } from "./names";
import { type Item, inside, itemAt } from "./tree";

/**
 * Looks paths up under a root, and never through a link. It remembers what it has seen, so a new one is needed once
 * the folder has changed.
 */
export class Disk {
  readonly root: RawPath;
  /**
   * Paths that differ from another one only in case or in Unicode form. Some file systems find one file under both,
   * so these count as there only in the spelling that the disk has.
   */
  twins: ReadonlySet<string>;
  readonly #seen: Map<string, Item | undefined>;
  readonly #names = new Map<string, Set<string>>();

  constructor(root: RawPath, twins: ReadonlySet<string> = new Set(), known: Iterable<[string, Item]> = []) {
    this.root = root;
    this.twins = twins;
    this.#seen = new Map(known);
    this.#seen.set("", { kind: FOLDER, location: root, size: 0, digest: "" });
  }

  at(path: string): Item | undefined {
    const unseen = [];
    for (let next = path; !this.#seen.has(next); next = parentOf(next)) unseen.push(next);
    for (const next of unseen.reverse()) this.#seen.set(next, this.glance(next));
    return this.#seen.get(path);
  }

  /** As `at`, but it remembers only the parents. That saves memory where each path is looked at once. */
  glance(path: string): Item | undefined {
    if (this.#seen.has(path)) return this.#seen.get(path);
    if (!this.hasFolder(parentOf(path)) || (this.twins.has(path) && this.otherSpelling(path)))
      return undefined;
    return itemAt(inside(this.root, path));
  }

  hasFolder(path: string): boolean {
    return this.at(path)?.kind === FOLDER;
  }

  /** The path that the file system finds when it is asked for `path`, if its last part is spelt otherwise. */
  otherSpelling(path: string): string | undefined {
    const parent = parentOf(path);
    if (!this.hasFolder(parent) || !statsAt(inside(this.root, path))) return undefined;
    const names = this.#names.get(parent) ?? new Set(namesIn(inside(this.root, parent)));
    this.#names.set(parent, names);
    const name = path.slice(path.lastIndexOf("/") + 1);
    const other = names.has(name) ? undefined : [...names].find((each) => folded(each) === folded(name));
    return other && childOf(parent, other);
  }
}
