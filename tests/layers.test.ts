import { existsSync, readdirSync, readFileSync } from "node:fs";
import { sep } from "node:path";
import { dirname, join } from "node:path/posix";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./tools/command";

/** What the source in a folder may import from outside it. The first folder that holds a file decides. */
const LAYERS = [
  ["packages/codec/src", []],
  ["packages/runtime/src/primitives", []],
  ["packages/runtime/src/node", ["packages/runtime/src", "@fossildelta/codec", "node:"]],
  ["packages/runtime/src", ["@fossildelta/codec"]],
  ["packages/engine/src/kernel", ["@fossildelta/runtime/primitives"]],
  [
    "packages/engine/src/node",
    ["packages/engine/src", "@fossildelta/codec", "@fossildelta/runtime", "node:"],
  ],
  ["packages/engine/src", ["@fossildelta/codec", "@fossildelta/runtime"]],
  ["packages/patch/src/kernel", ["@fossildelta/runtime/primitives"]],
  ["packages/patch/src/node", ["packages/patch/src", "@fossildelta/codec", "@fossildelta/runtime", "node:"]],
  ["packages/patch/src", ["@fossildelta/codec", "@fossildelta/runtime", "@noble/hashes"]],
  ["packages/inspector/src", ["@fossildelta/codec", "@fossildelta/runtime"]],
  ["packages/repository/src/artifact", ["packages/repository/src/error", "node:crypto", "node:zlib"]],
  [
    "packages/repository/src/protocol",
    ["packages/repository/src/error", "packages/repository/src/artifact", "node:"],
  ],
  ["packages/repository/src/names", ["packages/repository/src/error"]],
  ["packages/repository/src", ["@fossildelta/engine", "@fossildelta/runtime", "libsql", "node:"]],
  [
    "apps/cli/src",
    [
      "apps/cli/package.json",
      "@fossildelta/engine",
      "@fossildelta/inspector",
      "@fossildelta/patch",
      "@fossildelta/repository",
      "@fossildelta/runtime",
      "commander",
      "node:",
    ],
  ],
  [
    "apps/bench/src",
    [
      "apps/bench/package.json",
      "@fossildelta/engine",
      "@fossildelta/patch",
      "@fossildelta/repository",
      "commander",
      "fossil-delta",
      "tar",
      "node:",
    ],
  ],
  ["apps/playground/src", ["samples", "@fossildelta/engine", "@fossildelta/inspector", "@fossildelta/patch"]],
];

const files = ["packages", "apps"]
  .flatMap((group) => readdirSync(ROOT + group).map((name) => `${group}/${name}/src`))
  .filter((folder) => existsSync(ROOT + folder))
  .flatMap((folder) => readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .map((path) => path.replaceAll(sep, "/"))
  .filter((path) => path.endsWith(".ts") && !path.endsWith(".test.ts"));

function importsOf(path) {
  const { importedFiles } = ts.preProcessFile(readFileSync(ROOT + path, "utf8"));
  return importedFiles.map(({ fileName }) =>
    fileName.startsWith(".") ? join(dirname(path), fileName) : fileName,
  );
}

test("every import follows the layers", () => {
  const strays = files.flatMap((path) => {
    const [folder, allowed] = LAYERS.find(([layer]) => path.startsWith(`${layer}/`));
    const isAllowed = (imported) => [folder, ...allowed].some((prefix) => imported.startsWith(prefix));
    return importsOf(path).flatMap((imported) => (isAllowed(imported) ? [] : `${path} imports ${imported}`));
  });
  expect(strays).toEqual([]);
});

test("one file has the SQLite driver, and the repository's files import each other in no circle", () => {
  const own = files.filter((path) => path.startsWith("packages/repository/"));
  expect(own.filter((path) => importsOf(path).includes("libsql"))).toEqual([
    "packages/repository/src/storage/database.ts",
  ]);
  const left = new Map(own.map((path) => [path, importsOf(path)]));
  for (const _ of own)
    for (const [path, imported] of left)
      if (!imported.some((name) => left.has(`${name}.ts`))) left.delete(path);
  expect([...left.keys()]).toEqual([]);
});

test("Node's globals stay out of the code that runs anywhere", () => {
  const portable = files.filter((path) =>
    /^packages\/(codec|runtime|inspector|engine|patch)\/src\/(?!node\/)/.test(path),
  );
  expect(
    portable.filter((path) =>
      /"@fossildelta\/runtime\/node|\b(Buffer|process)\.\w|\bsetImmediate\(/.test(
        readFileSync(ROOT + path, "utf8"),
      ),
    ),
  ).toEqual([]);
});
