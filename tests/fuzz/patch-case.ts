// A patch must give its target or a coded error. Most cases get new frames, so that the changes reach the model.
import assert from "node:assert/strict";
import { applyPatch, createPatch, describePatch } from "../../packages/patch/src/index";
import { framed, payloadOf } from "../tools/patch-frames";
import { PROCESSORS, programPair } from "../tools/programs";
import { mutate, pick } from "./mutate";

const WORDS = [
  "\0",
  "\x01",
  "\x02",
  "\x7f",
  "\x80",
  "\xff",
  "\xff\xff\x03",
  "\xff\xff\xff\xff\x0f",
  "\0\0\0\0",
];
/** A change in the header would mostly end at the source's hash. */
const HEADER_BYTES = 70;

const textOf = (bytes) => Buffer.from(bytes).toString("latin1");
const bytesOf = (text) => Buffer.from(text, "latin1");

const TEXT = "one line, and then another line\n";
const PAIRS = [
  ...Object.keys(PROCESSORS).map((name) => programPair(name, 12)),
  [TEXT.repeat(9), `${TEXT.repeat(3)}a new line\n${TEXT.replace("then", "than").repeat(7)}`].map(bytesOf),
  ["", "\x01\xfe"].map(bytesOf),
];
const patches = new Map();

async function patchFor(pair, level) {
  const key = `${pair} ${level}`;
  if (!patches.has(key)) patches.set(key, await createPatch(...PAIRS[pair], { level }));
  return patches.get(key);
}

function coded(error) {
  if (error.name !== "DeltaError") throw error;
}

export const patchCase = {
  async make(random) {
    const pair = random(PAIRS.length);
    const patch = await patchFor(pair, pick(random, ["default", "max"]));
    if (random(20) === 0) return { pair, isFramed: true, text: mutate(random, textOf(patch), WORDS) };
    const payload = textOf(payloadOf(patch));
    const start = random(10) === 0 ? 0 : HEADER_BYTES;
    if (random(2) === 0)
      return { pair, text: payload.slice(0, start) + mutate(random, payload.slice(start), WORDS) };
    // A change that keeps every length gets furthest.
    const at = start + random(payload.length - start);
    return { pair, text: payload.slice(0, at) + String.fromCharCode(random(256)) + payload.slice(at + 1) };
  },

  async check({ pair, isFramed, text }) {
    const [source, target] = PAIRS[pair];
    const patch = isFramed ? bytesOf(text) : framed(bytesOf(text));
    const result = await applyPatch(source, patch, { maxTargetSize: 2 ** 20 }).catch(coded);
    try {
      describePatch(patch, { contents: true });
    } catch (error) {
      coded(error);
      assert.equal(result, undefined, "applied, but not described");
    }
    if (result) assert.equal(textOf(result), textOf(target));
    return result !== undefined;
  },
};
