import { noise } from "./bytes";
import { programPair } from "./programs";

const BYTES = 40 << 20;
const PARTS = 8;

/** A source and a target that together pass one window, and are quick to code. Every span has a program to patch. */
export function largePair() {
  const source = noise(BYTES);
  const target = source.slice();
  for (let part = 0; part < PARTS; part++) {
    const [before, after] = programPair("x86-64", 600, part + 1);
    source.set(before, part * (BYTES / PARTS));
    target.set(after, part * (BYTES / PARTS));
  }
  return [source, target];
}
