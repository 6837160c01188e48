import { createHash } from "node:crypto";

/** The sum of an R card, to which a check-in's files are added in order of their paths. */
export class TreeSum {
  readonly #hash = createHash("md5");

  add(path: string, content: Uint8Array): void {
    this.#hash.update(`${path} ${content.length}\n`, "latin1").update(content);
  }

  finish(): string {
    return this.#hash.digest("hex");
  }
}
