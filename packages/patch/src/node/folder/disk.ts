import type { RawPath } from "@fossildelta/runtime/node/destination";
import { FOLDER, parentOf } from "../../listing/entry";
import { type Item, inside, itemAt } from "./tree";

/**
 * Looks paths up under a root, and never through a link. It remembers what it has seen, so a new one is needed once
 * the folder has changed.
 */
export class Disk {
  readonly root: RawPath;
  readonly #seen: Map<string, Item | undefined>;

  constructor(root: RawPath, known: Iterable<[string, Item]> = []) {
    this.root = root;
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
    return this.at(parentOf(path))?.kind === FOLDER ? itemAt(inside(this.root, path)) : undefined;
  }
}
