// The card parser must refuse a manifest with a coded error, or give files that are safe and in order.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { looksLikeManifest } from "../../packages/repository/src/artifact/cards";
import { parseManifest, treeOf } from "../../packages/repository/src/artifact/manifest";
import { structureOf } from "../../packages/repository/src/artifact/structure";
import { mutate, pick } from "./mutate";

const [SHA1, SHA3] = ["1a".repeat(20), "b2".repeat(32)];
const WORDS = [
  ..."\n \\/.\0\rxlw*",
  "..",
  "/../",
  "\\s",
  "\\.",
  "\\0",
  "\nF ",
  "\nZ ",
  "\nB ",
  "_FOSSIL_",
  "\xc3\xa9",
  SHA1,
];
const DATE = "D 2020-01-02T10:00:30.500\n";
const SEEDS = [
  `C A\\scomment\n${DATE}F a\\sb ${SHA1}\nF a! ${SHA3} x\nF d/e.txt ${SHA1} l old/e.txt\nP ${SHA1} ${SHA3}\nR ${"0".repeat(32)}\nT *branch * trunk\nU me\n`,
  `B ${SHA1}\nC c\n${DATE}F a\\sb\nF b/c ${SHA1} w a!\nQ +${SHA1}\nU me\n`,
  `${DATE}F x/y/z ${SHA1}\n`,
  `${DATE}T *branch ${SHA1} side\nT +sym-v\\s1 ${SHA3}\nU me\n`,
  `M ${SHA1}\nM ${SHA3}\n`,
];
const seal = (cards) => `${cards}Z ${createHash("md5").update(cards, "latin1").digest("hex")}\n`;
const sign = (text) =>
  `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA1\n\n${text}-----BEGIN PGP SIGNATURE-----\nabc\n`;
const BASELINE = parseManifest(SHA1, Buffer.from(seal(SEEDS[0])));

export const manifestCase = {
  make(random) {
    const cards = pick(random, SEEDS);
    const wrap = random(4) ? String : sign;
    // Most cases are sealed after the change, or the Z card would stop them all.
    return {
      text: random(8) ? wrap(seal(mutate(random, cards, WORDS))) : mutate(random, wrap(seal(cards)), WORDS),
    };
  },

  check({ text }) {
    const bytes = Buffer.from(text, "latin1");
    looksLikeManifest(bytes);
    const { control, manifest = control } = structureOf(SHA3, bytes);
    assert(!manifest || Number.isFinite(manifest.time), "date");
    let files = [];
    try {
      files = treeOf(SHA3, parseManifest(SHA3, bytes), () => BASELINE);
    } catch (error) {
      if (error.name !== "RepositoryError" || error.artifact !== SHA3) throw error;
      return false;
    }
    files.forEach(({ path, hash }, index) => {
      assert(
        path.split("/").every((part) => !["", ".", ".."].includes(part) && !part.includes("\0")),
        "path",
      );
      assert(text.includes(` ${hash}`) || SEEDS[0].includes(hash), "hash");
      assert(index === 0 || files[index - 1].path < path, "order");
    });
    return true;
  },
};
