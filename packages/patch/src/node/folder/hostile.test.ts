// Patches that our encoder would never write, with all their checks right.

import { createHash } from "node:crypto";
import { divert, joinBytes, resultOf } from "@fossildelta/runtime/jobs/job";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../tests/tools/folder";
import { hasLinks } from "../../../../../tests/tools/system";
import { readTree, writeTree } from "../../../../../tests/tools/trees";
import { PatchWriter } from "../../format/patch-writer";
import { writeHeader } from "../../format/write-header";
import { FILE, FOLDER, LINK } from "../../listing/entry";
import { writeListing } from "../../listing/write-listing";
import { applyPatchFile } from "../index";
import { entryFor } from "./plan";
import { fingerprintOf } from "./tree";

const EMPTY_FILE = { kind: FILE, size: 0, digest: createHash("sha256").digest("latin1") };
const link = (digest) => ({ kind: LINK, size: 0, digest });
const folder = { kind: FOLDER, size: 0, digest: "" };

/** Each row is a path, what it holds before, and what it holds after. */
function patchOf(rows, marks = ["0", "1"]) {
  const treeOf = (side) => new Map(rows.flatMap((row) => (row[side] ? [[row[0], row[side]]] : [])));
  const [oldHash, newHash] = [1, 2].map((side) => fingerprintOf(treeOf(side)).sha256);
  const [source, target] = marks.map((mark) => ({ size: 0, sha256: mark.repeat(64) }));
  const writer = new PatchWriter();
  function* write() {
    yield* writeHeader(writer, { kind: "folder", source, target });
    yield* writeListing(writer, {
      entries: rows.map((row) => entryFor(...row)),
      targetCount: 0,
      readSize: 0,
      codedSize: 0,
      oldHash,
      newHash,
    });
    yield* writer.flush();
  }
  const chunks = [];
  resultOf(divert(write(), (chunk) => chunks.push(chunk)));
  return joinBytes(chunks);
}

const adding = (path, item = EMPTY_FILE) => [path, undefined, item];

function surroundings() {
  const { root } = folderWith();
  writeTree(root, { "outside/secret": "", "app/door": hasLinks ? { link: "../outside" } : {} });
  return root;
}

test("a harmless patch of this making applies", async () => {
  const root = surroundings();
  await applyPatchFile(`${root}/app`, patchOf([adding("d", folder), adding("d/x")]), `${root}/app`);
  expect(readTree(root)["app/d/x"]).toBe("");
});

test.each(
  [
    ["a parent", [patchOf([adding("../outside/x")])]],
    ["a parent within a path", [patchOf([adding("d", folder), adding("d/../../x")])]],
    ["an absolute path", [patchOf([adding("/x")])]],
    ["the folder itself", [patchOf([[".", folder, undefined]])]],
    ["its own link", [patchOf([adding("d", link("../outside")), adding("d/x")])]],
    ["a link that is there, to write", [patchOf([adding("door/x")])]],
    ["a link that is there, to remove", [patchOf([["door/secret", EMPTY_FILE, undefined]])]],
    [
      "an earlier patch's link",
      [patchOf([adding("d", link("../outside"))]), patchOf([adding("d/x")], ["1", "2"])],
    ],
    [
      "a link over an earlier patch's file",
      [
        patchOf([adding("d", folder), adding("d/x")]),
        patchOf([["d", folder, link("../outside")]], ["1", "2"]),
      ],
    ],
    ["the work folder", [patchOf([adding(".FossilDelta-Update", folder)])]],
    [
      "a name that is too long",
      [patchOf([adding("a"), adding("d", folder), adding(`d/${"n".repeat(300)}`)])],
    ],
  ].filter(([way]) => hasLinks || !way.includes("link")),
)("a patch that goes by %s changes nothing", async (_, patches) => {
  const root = surroundings();
  const before = readTree(root);
  for (const output of ["app", "out"]) {
    await expect(applyPatchFile(`${root}/app`, patches, `${root}/${output}`)).rejects.toMatchObject({
      code: "UNSAFE_PATH",
    });
    expect(readTree(root)).toEqual(before);
  }
});
