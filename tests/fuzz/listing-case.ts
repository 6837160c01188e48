// A listing is refused with a code, or else all its paths are plain and it can be written again.
import assert from "node:assert/strict";
import { posix } from "node:path";
import { changesOf } from "../../packages/patch/src/describe/changes";
import { parseEntries } from "../../packages/patch/src/listing/parse-entries";
import { encodeEntries } from "../../packages/patch/src/listing/write-listing";
import { mutate } from "./mutate";

const WORDS = [
  "/",
  "..",
  "../",
  "/.",
  "\0",
  "\x01",
  "\x03",
  "\x04",
  "\x18",
  "\x20",
  "\x24",
  "\xff\xff\xff\x7f",
  ".fossildelta-update",
];
const entry = (path, before, after, rest) => ({
  path,
  before,
  after,
  check: "a",
  link: "..",
  isRead: false,
  origin: 0,
  value: 0,
  ...rest,
});
const SEED = Buffer.from(
  encodeEntries([
    entry("a", 4, 3),
    entry("a/b", 1, 0, { isRead: true }),
    entry("c/d", 0, 4),
    entry("c/d/e", 0, 2, { value: 300 }),
    entry("c/d/f", 0, 1, { origin: 3, value: 3 }),
    entry("g", 3, 1, { origin: 2, value: 1 }),
    entry("h", 1, 2, { origin: 1 }),
  ]),
).toString("latin1");

export const listingCase = {
  make: (random) => ({ text: mutate(random, SEED, WORDS) }),

  check({ text }) {
    let entries = [];
    try {
      entries = parseEntries(Buffer.from(text, "latin1"));
    } catch (error) {
      if (error.code === "PATCH_DAMAGED" || error.code === "UNSAFE_PATH") return false;
      throw error;
    }
    for (const { path, before, after } of entries) {
      assert.equal(posix.resolve("/root", path), `/root/${path}`);
      for (const inner of entries.filter((other) => other.path.startsWith(`${path}/`)))
        assert.ok(
          (inner.before === 0 || before === 4) && (inner.after === 0 || after === 4),
          "under a file or a link",
        );
    }
    assert.deepEqual(parseEntries(encodeEntries(entries)), entries);
    assert.ok(changesOf(entries).every(({ type }) => type !== undefined));
    return true;
  },
};
