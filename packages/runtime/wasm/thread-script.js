// Bundles the program of a worker thread into a string, so that starting a thread needs no file.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** Writes the file at `path`, which exports the text of the program at `entry` as `THREAD_SCRIPT`. */
export function writeThreadScript(path, entry) {
  const { text } = buildSync({
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    target: "node20",
    minify: true,
    // The tests on sources run before any package is built.
    alias: { "@fossildelta/codec": fileURLToPath(new URL("../../codec/src/index.ts", import.meta.url)) },
    write: false,
  }).outputFiles[0];
  writeFileSync(path, `export const THREAD_SCRIPT: string = ${JSON.stringify(text)};\n`);
}
