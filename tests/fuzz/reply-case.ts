// A server's reply must give cards that are well formed, or a coded error.
import assert from "node:assert/strict";
import { parseReply } from "../../packages/repository/src/protocol/reply";
import { mutate, pick } from "./mutate";

const [SHA1, SHA3] = ["a1".repeat(20), "b3".repeat(32)];
const WORDS = [
  ..."\n #\\\0\r-",
  "file ",
  "cfile ",
  "private\n",
  "error ",
  "constructor\n",
  SHA1,
  " 0",
  " 99999999999",
  "\xff",
];
const SEEDS = [
  `pragma server-version 22100 20230226 192424\ncfile ${SHA1} ${SHA3} 90 6\n\0\0\0\x09ab\ncfile ${SHA3} 0 4\n\0\0\0\0\nclone_seqno 7\npush ${SHA1} ${SHA1}\n`,
  `file ${SHA3} 5\nab\ncdigot ${SHA1}\nigot ${SHA3} 1\nfile ${SHA1} ${SHA3} 4\n0\n0;gimme ${SHA1}\n# timestamp 2024-06-30T14:05:09 errors 0\n`,
  "message pull\\sonly\nerror not\\sauthorized\\sto\\swrite\n",
];

export const replyCase = {
  make: (random) => ({ cards: mutate(random, pick(random, SEEDS), WORDS) }),

  check({ cards }) {
    try {
      const {
        artifacts,
        announced,
        requested,
        projectCode = SHA1,
        sequence = "0",
      } = parseReply(Buffer.from(cards, "latin1"));
      // These go into the next request, so they must not hold anything that ends a card.
      const hashes = [
        ...artifacts.flatMap(({ hash, source = hash }) => [hash, source]),
        ...announced,
        ...requested,
        projectCode,
      ];
      for (const hash of hashes) assert.match(hash, /^([0-9a-f]{40}|[0-9a-f]{64})$/);
      assert.match(sequence, /^\d+$/);
      for (const { body, size = 0 } of artifacts)
        assert.ok(body.length < cards.length && size >= 0 && size <= 2 ** 28);
      return true;
    } catch (error) {
      if (!["BAD_REPLY", "REPLY_TOO_LARGE"].includes(error.code)) throw error;
      return false;
    }
  },
};
