// Runs a range of cases, and reports after each batch so that a hang shows.

import { deltaCase } from "./delta-case";
import { listingCase } from "./listing-case";
import { manifestCase } from "./manifest-case";
import { messageCase } from "./message-case";
import { randomFor } from "./mutate";
import { patchCase } from "./patch-case";
import { replyCase } from "./reply-case";

const KINDS = {
  delta: deltaCase,
  manifest: manifestCase,
  patch: patchCase,
  listing: listingCase,
  message: messageCase,
  reply: replyCase,
};
/** A patch takes a hundred times as long as the others. */
const MIX = Array.from({ length: 60 }, (_, index) =>
  index === 59 ? "patch" : ["delta", "manifest", "listing", "message", "reply"][index % 5],
);
const BATCH = 2000;
const MEMORY_CAP = 2 ** 29;

async function failureOf(kind, input) {
  try {
    await kind.check(input);
    return undefined;
  } catch (error) {
    return error;
  }
}

/** Drops bytes from a failing case for as long as it still fails. */
async function shrink(kind, input) {
  let smallest = input;
  for (const field of Object.keys(input).filter((name) => typeof input[name] === "string")) {
    for (let at = input[field].length - 1; at >= 0; at--) {
      const smaller = { ...smallest, [field]: smallest[field].slice(0, at) + smallest[field].slice(at + 1) };
      if (await failureOf(kind, smaller)) smallest = smaller;
    }
  }
  return smallest;
}

async function runCases(first, end) {
  Error.stackTraceLimit = 0;
  for (let start = first; start < end; start += BATCH) {
    const stop = Math.min(start + BATCH, end);
    let accepted = 0;
    for (let index = start; index < stop; index++) {
      const kind = KINDS[process.env.FUZZ_KIND ?? MIX[index % MIX.length]];
      const input = await kind.make(randomFor(index));
      try {
        accepted += await kind.check(input);
      } catch {
        Error.stackTraceLimit = 10;
        const smallest = await shrink(kind, input);
        console.error(
          `Case ${index} fails. Shrunk: ${JSON.stringify(smallest)}`,
          await failureOf(kind, smallest),
        );
        process.exit(1);
      }
    }
    if (process.memoryUsage.rss() > MEMORY_CAP)
      throw new Error(`Over the memory cap in the cases from ${start}`);
    await new Promise((sent) => process.send({ cases: stop - start, accepted, next: stop }, sent));
  }
}

runCases(...process.argv.slice(2).map(Number)).then(() => process.disconnect());
