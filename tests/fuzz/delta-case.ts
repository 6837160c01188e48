// Every reader of a delta must give the right result or a coded error, and all must agree on which.
import assert from "node:assert/strict";
import * as peer from "fossil-delta";
import { applyDirectly } from "../../packages/engine/src/apply/apply-directly";
import { applyInPieces } from "../../packages/engine/src/apply/apply-in-pieces";
import {
  applyDelta,
  applyDeltaStream,
  composeDeltas,
  createDelta,
  prepareSource,
} from "../../packages/engine/src/index";
import {
  describeChanges,
  diagnose,
  parseDelta,
  renderHtml,
  renderText,
} from "../../packages/inspector/src/index";
import { MemoryInput } from "../../packages/runtime/src/jobs/input";
import { isOutput } from "../../packages/runtime/src/jobs/job";
import { mutate, pick, randomFor } from "./mutate";

const WORDS = [
  ..."@,:;\n\r\0 01~?",
  "0@0,",
  "0:",
  "1@0,",
  "1:x",
  "3~~~~~",
  "400000",
  "~~~~",
  "000000",
  "\r\n",
  "\xef\xbb\xbf",
  "\xc3\xa9",
  "\xff\xfe",
];
/** The errors that show only beside a source. */
const SOURCE_CODES = ["SOURCE_TOO_SHORT", "CHECKSUM_MISMATCH"];
/** One case in this many also goes through web streams and the renderers, which are ten times slower. */
const THOROUGH_ONE_IN = 64;
const INTO = new Uint8Array(2 ** 16);

const bytesOf = (text) => Buffer.from(text, "latin1");
const textOf = (bytes) => Buffer.from(bytes).toString("latin1");

const SEEDS = Array.from({ length: 64 }, (_, seed) => {
  const random = randomFor(-1 - seed);
  const letter = () =>
    pick(random, seed % 2 ? ["a", "b", " ", "\n", "\xc3\xa9"] : [String.fromCharCode(random(256))]);
  const text = Array.from({ length: random(seed % 8 ? 150 : 9) }, letter).join("");
  const [source, target] = [text, mutate(random, mutate(random, text, WORDS), WORDS)].map(bytesOf);
  return {
    source,
    delta: textOf(createDelta(source, target, { level: pick(random, ["default", "max", "classic"]) })),
  };
});

function coded(error) {
  if (error.name !== "DeltaError") throw error;
  return error.code;
}

/** The target as a string of bytes behind a mark, or an error's code. */
function outcome(act) {
  try {
    return `=${textOf(act())}`;
  } catch (error) {
    return coded(error);
  }
}

function chunksOf(delta, step) {
  return Array.from({ length: Math.ceil(delta.length / step) }, (_, index) =>
    delta.subarray(index * step, (index + 1) * step),
  );
}

/** The decoder of streams and files, without the promises around it. */
function decodeInChunks(source, chunks, options) {
  let target = "";
  for (const step of applyInPieces(new MemoryInput(source), chunks, options, { done: 0, total: 0 }))
    if (isOutput(step)) target += textOf(step);
  return bytesOf(target);
}

/** The paths on which the kernel reads the segments must end as `DeltaReader` alone does, to the error's words. */
function checkKernel(source, delta, options) {
  const ending = (act) => {
    try {
      return textOf(act());
    } catch (error) {
      return [coded(error), error.message, error.offset];
    }
  };
  const limited = { ...options, maxTargetSize: INTO.length };
  const expected = ending(() => applyDirectly(source, delta, limited));
  const prepared = prepareSource(source);
  for (const given of [limited, { ...limited, into: INTO }]) {
    assert.deepEqual(
      ending(() => applyDelta(source, delta, given)),
      expected,
      "kernel",
    );
    assert.deepEqual(
      ending(() => prepared.applyDelta(delta, given)),
      expected,
      "prepared",
    );
  }
  prepared.release();
}

async function checkThoroughly(source, delta, options, expected) {
  const streamed = new Response(applyDeltaStream(source, new Blob([delta]).stream(), options)).arrayBuffer();
  assert.equal(await streamed.then((buffer) => `=${textOf(buffer)}`, coded), expected, "stream");
  for (const chars of [false, true]) {
    const shown = renderText(delta, { source, view: "changes", chars });
    assert.doesNotMatch(shown, /[^\P{Cc}\n\t]/u, "control characters");
  }
  assert.doesNotMatch(renderHtml(delta, { source }), /NaN|undefined|Infinity/, "page");
}

export const deltaCase = {
  make(random) {
    const { source, delta } = pick(random, SEEDS);
    return {
      source: textOf(random(16) ? source : pick(random, SEEDS).source),
      delta: mutate(random, delta, WORDS),
      step: 1 + random(40),
      thorough: !random(THOROUGH_ONE_IN),
    };
  },

  check(input) {
    const [source, delta] = [input.source, input.delta].map(bytesOf);
    const options = { verifyChecksum: true, maxTargetSize: 2 ** 32 };
    const applied = outcome(() => applyDelta(source, delta, options));
    const isSound = applied[0] === "=";
    checkKernel(source, delta, { verifyChecksum: input.step % 2 === 0 });
    const isWellFormed = isSound || SOURCE_CODES.includes(applied);
    assert.equal(
      outcome(() => decodeInChunks(source, chunksOf(delta, input.step), options)),
      applied,
      "chunks",
    );
    assert.equal(
      outcome(() => parseDelta(delta) && []),
      isWellFormed ? "=" : applied,
      "parse",
    );
    // Composing drops copies of length 0, and with them the fault of one past the source's end.
    const composed = outcome(() => applyDelta(source, composeDeltas([delta]), options));
    if (applied !== "SOURCE_TOO_SHORT" || parseDelta(delta).segments.every(({ length }) => length > 0))
      assert.equal(composed, applied, "compose");
    const diagnosis = diagnose(delta, source);
    assert.equal(diagnosis === undefined, isSound, "diagnose");
    if (diagnosis?.repaired) applyDelta(source, diagnosis.repaired);
    if (isSound) assert.equal(`=${textOf(peer.applyDelta(source, delta))}`, applied, "fossil-delta");
    if (isWellFormed)
      assert.equal(
        outcome(() => describeChanges(source, delta) && []),
        isSound ? "=" : applied,
        "changes",
      );
    return input.thorough ? checkThoroughly(source, delta, options, applied).then(() => isSound) : isSound;
  },
};
