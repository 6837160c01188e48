import { DeltaError } from "@fossildelta/codec";
import { follow } from "@fossildelta/runtime/node/destination";
import { naming, systemError } from "@fossildelta/runtime/node/paths";
import { IS_WINDOWS, type RawPath, realPath, statsAt, toRaw } from "@fossildelta/runtime/node/system-calls";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { WORK_FOLDER } from "../../listing/entry";
import type { Link } from "../chain";
import { checkFolder } from "./check-folder";
import { FolderJob, type FolderOptions } from "./folder-job";
import { writeNewFolder } from "./new-folder";
import { FolderChain } from "./rehearse-chain";
import { inside } from "./tree";
import { updateInPlace } from "./update-in-place";
import { isHalfUpdated, NO_INTENT, recover } from "./work/recover";

const TRAILING_SEPARATORS = IS_WINDOWS ? /(?<=[^:])[/\\]+$/ : /(?<=.)[/]+$/;

function destinationOf(name: string): Promise<RawPath> {
  return naming(name, () => {
    const { path } = follow(name.replace(TRAILING_SEPARATORS, ""));
    return statsAt(path) ? realPath(path) : path;
  });
}

/** A killed update is dealt with even if the next patch is no good, so that the app can run meanwhile. */
async function recoverAlone(root: RawPath, name: string, { signal }: FolderOptions): Promise<void> {
  const location = inside(root, WORK_FOLDER);
  if (!statsAt(location)) return;
  const job = new FolderJob(root, [], { signal });
  await job.within(location, name, (work) => job.run(recover(root, work, NO_INTENT)));
}

/**
 * One call of `applyPatchFile` on a folder. It only checks if `name` is null. Returns whether the result is known to
 * be exactly the target.
 */
export async function applyToFolder(
  source: string,
  openChain: () => Promise<Link[]>,
  name: string | null,
  pool: ThreadPool,
  options: FolderOptions,
): Promise<boolean> {
  const root = realPath(toRaw(source));
  const place = name === null ? undefined : { name, destination: await destinationOf(name) };
  const isInPlace = place?.destination === root;
  if (isInPlace && options.overwrite === false)
    throw systemError("EEXIST", "file already exists", place.name);
  const links = await openChain().catch(async (error) => {
    // The fault in the patch is what the caller must hear of.
    if (isInPlace) await recoverAlone(root, place.name, options).catch(() => {});
    throw error;
  });
  const [job, chain] = [new FolderJob(root, links, options), new FolderChain(links, pool)];
  if (isInPlace)
    return job.end(
      await job.within(inside(root, WORK_FOLDER), place.name, (work) =>
        job.run(updateInPlace(job, chain, work, place.name)),
      ),
    );
  if (await job.run(isHalfUpdated(root)))
    throw new DeltaError(
      "WRONG_SOURCE",
      "An update of the folder has not finished. Apply its patch in place again.",
    );
  return job.end(await (place ? writeNewFolder(job, chain, place) : checkFolder(job, chain)));
}
