import { expect, test } from "vitest";
import { seeded } from "../../../../apps/bench/src/corpus/random";
import { artifactsOf, expectAsRebuilt } from "../../../../tests/tools/derived-tables";
import { folderWith } from "../../../../tests/tools/folder";
import { hasFossil } from "../../../../tests/tools/fossil";
import { randomHistory } from "../../../../tests/tools/random-history";
import { cloneRepository } from "../index";

const CODE = "c0de".repeat(10);
const SEEDS = Number(process.env.HISTORIES ?? 16);

/** A `fetch` that answers any request with these artifacts, in this order. */
function sending(artifacts) {
  const cards = artifacts.flatMap(([hash, bytes]) => [`file ${hash} ${bytes.length}\n`, bytes]);
  const headers = { "content-type": "application/x-fossil-uncompressed" };
  return {
    fetch: async () => new Response(new Blob([...cards, `push x ${CODE}\nclone_seqno 0\n`]), { headers }),
  };
}

test.skipIf(!hasFossil).each(Array.from({ length: SEEDS }, (_, index) => index + 1))(
  "the tables are as a rebuild makes them, in part and whole, when history %d arrives in any order",
  { tags: ["slow"] },
  async (seed) => {
    const random = seeded(seed + 1000);
    const artifacts = [...randomHistory(seed, 30)]
      // In a repository without a trunk, a rebuild would add artifacts that start one.
      .map((artifact, index) => [
        artifact[1].includes("*sym-trunk *") ? -1000 : [index, -index, random(1000), random(1000)][seed % 4],
        artifact,
      ])
      .sort(([left], [right]) => left - right)
      .map(([, artifact]) => artifact);
    const cut = Math.floor(0.7 * artifacts.length);
    const folder = folderWith();
    const repository = await cloneRepository(
      "http://127.0.0.1/",
      folder.path("a.fossil"),
      sending(artifacts.slice(0, cut)),
    );
    expectAsRebuilt(folder, "a.fossil");
    await repository.pull(undefined, sending(artifacts.slice(cut)));
    expect(artifactsOf(folder, "a.fossil")).toEqual(artifacts.map(([hash]) => hash).sort());
    expectAsRebuilt(folder, "a.fossil");
    expect(repository.verify().faults).toEqual([]);
    repository.close();
  },
);
