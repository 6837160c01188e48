import type { RawPath } from "@fossildelta/runtime/node/destination";
import { FOLDER, parentOf } from "../../listing/entry";
import { type Item, inside, itemAt } from "./tree";

/** Looks paths up under a root, and never through a link. It remembers what it has seen, so it serves one step. */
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
    for (const next of unseen.reverse())
      this.#seen.set(
        next,
        this.#seen.get(parentOf(next))?.kind === FOLDER ? itemAt(inside(this.root, next)) : undefined,
      );
    return this.#seen.get(path);
  }
}
