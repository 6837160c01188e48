import { createCipheriv } from "node:crypto";
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seeded } from "./random";

const BLOCK_BYTES = 2 ** 20;
const MEAN_EDIT_DISTANCE = 2 ** 14;
/** One block in this many changes places with a block anywhere else. */
const MOVED_ONE_IN = 20;

/** Writes `old`, of seeded noise, and `new`, with its blocks moved and a few bytes changed here and there. */
export function writeLargePair(folder: string, mebibytes: number, key = 0): void {
  const random = seeded(3);
  const noise = createCipheriv("aes-128-ctr", new Uint8Array(16).fill(key), new Uint8Array(16));
  const [source, target] = [openSync(join(folder, "old"), "w+"), openSync(join(folder, "new"), "w")];
  const block = new Uint8Array(BLOCK_BYTES);
  const order = Array.from({ length: mebibytes }, (_, index) => index);
  for (let index = 0; index < mebibytes; index++) {
    writeFileSync(source, noise.update(block));
    const other = random(MOVED_ONE_IN) === 0 ? random(mebibytes) : index;
    [order[index], order[other]] = [order[other], order[index]];
  }
  for (const index of order) {
    readSync(source, block, 0, BLOCK_BYTES, index * BLOCK_BYTES);
    const parts = [];
    for (let offset = 0; offset < BLOCK_BYTES; offset += random(32)) {
      const length = 1 + random(2 * MEAN_EDIT_DISTANCE);
      parts.push(block.subarray(offset, offset + length), noise.update(new Uint8Array(random(32))));
      offset += length;
    }
    writeFileSync(target, Buffer.concat(parts));
  }
  closeSync(source);
  closeSync(target);
}
