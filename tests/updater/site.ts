import { generateKeyPairSync } from "node:crypto";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { ROOT } from "../tools/command";
import { pack, projectWith } from "../tools/install";

/** A project that has copied the example, and has installed the packed packages. */
export async function projectWithUpdater() {
  const project = projectWith(pack("packages/codec"), pack("packages/patch"));
  cpSync(`${ROOT}examples/updater`, project.path("updater"), { recursive: true });
  const load = (name) => import(/* @vite-ignore */ pathToFileURL(project.path(`updater/${name}.mjs`)).href);
  return { project, ...(await load("publish")), ...(await load("update")), ...(await load("releases")) };
}

export const newKeys = () =>
  generateKeyPairSync("ed25519", {
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
  });

/** Serves a folder with ranges until the test ends. The next `cuts` patches are cut off halfway. */
export async function serveSite(folder) {
  const site = { url: "", requests: [], cuts: 0, takesRanges: true };
  const server = createServer((request, response) => {
    const path = join(folder, request.url);
    if (!existsSync(path)) return void response.writeHead(404).end();
    const bytes = readFileSync(path);
    const asked = /^bytes=(\d+)-$/.exec(request.headers.range ?? "");
    const start = site.takesRanges && asked ? Number(asked[1]) : 0;
    const range = { "content-range": `bytes ${start}-${bytes.length - 1}/${bytes.length}` };
    const body = bytes.subarray(start);
    response.writeHead(start > 0 ? 206 : 200, { "content-length": body.length, ...(start > 0 && range) });
    if (!path.endsWith(".patch")) return void response.end(body);
    site.requests.push({ file: request.url.slice(1), isResumed: start > 0 });
    if (site.cuts === 0) return void response.end(body);
    site.cuts--;
    // The pause lets the client take the first half before it learns of the cut.
    response.write(body.subarray(0, body.length >> 1), () =>
      setTimeout(() => response.destroy(), CUT_DELAY_MS),
    );
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  onTestFinished(() => server.close());
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}/` });
}

const CUT_DELAY_MS = 1000;
