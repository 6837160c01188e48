// The pairs of `--patches`. Each is written to `old` and `new` in a folder, as two files or two folders.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { fetchTarball } from "./download";
import { hardSets } from "./hard";
import { files, folders, large, tarballSha256 } from "./patch-pairs.json";

export interface PatchPair {
  name: string;
  /** The means are taken over the files, and over the folders. An extra or a large pair stands apart. */
  group: "files" | "folders" | "extra" | "large";
  /** The size of each peer's patch, for those that are not installed. */
  recorded?: Record<string, number>;
  write(folder: string): void;
}

const HERMES_PLATFORMS: Record<string, string> = {
  linux: "linux64-bin/hermesc",
  darwin: "osx-bin/hermesc",
  win32: "win64-bin/hermesc.exe",
};

/** Puts the file or the folder at `path` in a release at `destination`. */
function unpack(release: string, path: string, destination: string, cache: string): void {
  const cwd = `${destination}.release`;
  mkdirSync(cwd);
  const file = fetchTarball(release, (tarballSha256 as Record<string, string>)[release], cache);
  extract({ file, cwd, strip: 1, sync: true, filter: (name) => path === "." || name === `package/${path}` });
  cpSync(join(cwd, path), destination, { recursive: true });
  rmSync(cwd, { recursive: true });
}

function hermesPair(cache: string): PatchPair {
  const write = (folder: string): void => {
    const compiler = join(folder, "hermesc");
    unpack("hermes-compiler@250829098.0.2", `hermesc/${HERMES_PLATFORMS[process.platform]}`, compiler, cache);
    chmodSync(compiler, 0o755);
    for (const [side, version] of [
      ["old", "0.164.0"],
      ["new", "0.165.0"],
    ]) {
      unpack(`three@${version}`, "build/three.cjs", join(folder, "three.cjs"), cache);
      execFileSync(compiler, ["-O", "-w", "-emit-binary", "-out", side, "three.cjs"], { cwd: folder });
    }
  };
  return { name: "hermes", group: "extra", write };
}

export function realPairs(cache: string): PatchPair[] {
  const released = (
    group: PatchPair["group"],
    pair: (typeof files | typeof folders | typeof large)[number],
  ): PatchPair => ({
    name: pair.name,
    group,
    recorded: pair.recorded,
    write(folder) {
      unpack(`${pair.package}@${pair.from}`, pair.path, join(folder, "old"), cache);
      unpack(
        `${pair.package}@${pair.to}`,
        ("toPath" in pair && pair.toPath) || pair.path,
        join(folder, "new"),
        cache,
      );
    },
  });
  return [
    ...files.map((pair) => released("files", pair)),
    hermesPair(cache),
    ...folders.map((pair) => released("folders", pair)),
    ...large.map((pair) => released("large", pair)),
  ];
}

export function hardPairs(size: number): PatchPair[] {
  return hardSets(size).map(({ name, load }) => ({
    name,
    group: "files",
    write(folder) {
      const [[source, target]] = load() as Awaited<ReturnType<typeof load>>;
      writeFileSync(join(folder, "old"), source);
      writeFileSync(join(folder, "new"), target);
    },
  }));
}

export function ownPair(before: string, after: string): PatchPair {
  const isFolder = statSync(before).isDirectory();
  if (isFolder !== statSync(after).isDirectory())
    throw new Error("OLD and NEW must be two files or two folders.");
  const copy = { recursive: true, verbatimSymlinks: isFolder, dereference: !isFolder };
  return {
    name: "yours",
    group: isFolder ? "folders" : "files",
    write(folder) {
      cpSync(before, join(folder, "old"), copy);
      cpSync(after, join(folder, "new"), copy);
    },
  };
}
