import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export function defaultCache(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "fossildelta-bench");
}

function hasHash(path: string, sha256: string): boolean {
  return existsSync(path) && createHash("sha256").update(readFileSync(path)).digest("hex") === sha256;
}

function pack(release: string, folder: string): string {
  try {
    const args = ["pack", release, "--ignore-scripts", "--loglevel=error"];
    // npm runs in the current folder, where a project's .npmrc holds. On Windows only a shell starts it.
    const shell = process.platform === "win32";
    execFileSync("npm", [...args, "--pack-destination", shell ? `"${folder}"` : folder], {
      stdio: "pipe",
      shell,
    });
    return join(folder, readdirSync(folder)[0]);
  } catch (error) {
    const cause = String((error as { stderr?: Buffer }).stderr ?? error).split("\n")[0];
    throw new Error(`npm could not download ${release} (${cause}). --quick needs no network.`);
  }
}

/** The path of a release's tarball. `npm pack` fetches it, so the user's registry and proxy settings hold. */
export function fetchTarball(release: string, sha256: string, cache: string): string {
  const path = join(cache, `${sha256}.tgz`);
  if (hasHash(path, sha256)) return path;
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, "download-"));
  try {
    const download = pack(release, folder);
    if (!hasHash(download, sha256))
      throw new Error(`The download of ${release} does not have the SHA-256 ${sha256}.`);
    renameSync(download, path);
    return path;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
