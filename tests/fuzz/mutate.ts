import { seeded } from "../../apps/bench/src/corpus/random";

/** The generator of one case. A case depends on its number alone, so it can be run again by itself. */
export function randomFor(index) {
  const random = seeded(Math.imul(index ^ (index >>> 15), 0x2c1b3c6d) + 2 * index);
  random(1);
  return random;
}

export const pick = (random, items) => items[random(items.length)];

/** Changes a string of bytes in one to three places. `words` are what the parser reacts to. */
export function mutate(random, text, words) {
  let result = text;
  for (let count = 1 + random(3); count > 0; count--) {
    const at = random(result.length + 1);
    const [head, tail] = [result.slice(0, at), result.slice(at)];
    const span = 1 + random(pick(random, [1, 4, 60]));
    result = pick(random, [
      () => head + String.fromCharCode(random(256)) + tail.slice(1),
      () => head + String.fromCharCode(tail.charCodeAt(0) ^ (1 << random(8))) + tail.slice(1),
      () => head + pick(random, words) + tail.slice(random(3)),
      () => head + pick(random, words) + tail,
      () => head + tail.slice(span),
      () => head + text.substr(random(text.length), span) + tail,
      () => (random(3) ? result + pick(random, words) : head),
    ])();
  }
  return result;
}
