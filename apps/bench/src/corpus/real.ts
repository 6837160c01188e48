import { list } from "tar";
import { fetchTarball } from "./download";
import { changedPairs, type PairSet } from "./set";
import { sets, tarballSha256 } from "./sets.json";

/** The file at `path` in a release, or the files below it. */
function readRelease(release: string, path: string, cache: string): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  list({
    file: fetchTarball(release, (tarballSha256 as Record<string, string>)[release], cache),
    sync: true,
    onReadEntry(entry) {
      if (entry.type !== "File" || !`${entry.path}/`.startsWith(`package/${path}/`)) return;
      const chunks: Buffer[] = [];
      // The parser reuses its buffer.
      entry.on("data", (chunk) => chunks.push(Buffer.from(chunk)));
      entry.on("end", () => files.set(entry.path, Buffer.concat(chunks)));
    },
  });
  return files;
}

export function realSets(cache: string): PairSet[] {
  return sets.map(({ name, files, fossilBytes, smallestBytes }) => ({
    name,
    kind: "real",
    fossilBytes,
    smallestBytes,
    load: () =>
      files.flatMap(({ package: name, from, to, path }) =>
        changedPairs(readRelease(`${name}@${from}`, path, cache), readRelease(`${name}@${to}`, path, cache)),
      ),
  }));
}
