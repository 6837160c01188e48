// The two kinds of structural artifact that this package makes.
import { escapeArgument, sealCards } from "./cards";
import type { FileCard, Manifest } from "./manifest";
import { type TagCard, writeDate, writeTags } from "./tags";

function fileCard({ path, hash, permissions }: FileCard): string {
  return `F ${escapeArgument(path)} ${hash}${permissions && ` ${permissions}`}`;
}

/** A manifest that lists all its files, which must be in order. */
export function writeManifest(manifest: Required<Omit<Manifest, "baseline" | "picks">>): Uint8Array {
  const { comment, time, files, parents, treeSum, tags, user } = manifest;
  return sealCards([
    `C ${escapeArgument(comment)}`,
    `D ${writeDate(time)}`,
    ...files.map(fileCard),
    ...(parents.length > 0 ? [`P ${parents.join(" ")}`] : []),
    `R ${treeSum}`,
    ...writeTags(tags),
    `U ${escapeArgument(user)}`,
  ]);
}

/** A control artifact, which changes the tags of other artifacts. */
export function writeControl(time: number, tags: TagCard[], user: string): Uint8Array {
  return sealCards([`D ${writeDate(time)}`, ...writeTags(tags), `U ${escapeArgument(user)}`]);
}
