import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
/** Windows and macOS keep no browser on the PATH. There, `pnpm exec playwright-core install chromium` provides one. */
const executablePath = [...onPath, chromium.executablePath()].find(existsSync);
export const hasChromium = executablePath !== undefined;

const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Serves a folder on the loopback address until the test ends. */
export async function serve(folder, headers = {}) {
  const server = createServer((request, response) => {
    const path = join(folder, request.url === "/" ? "index.html" : request.url);
    if (existsSync(path))
      response
        .writeHead(200, { "content-type": TYPES[extname(path)] ?? "application/octet-stream", ...headers })
        .end(readFileSync(path));
    else response.writeHead(404).end();
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  onTestFinished(() => server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Opens a page until the test ends, and collects its requests and uncaught errors. */
export async function visit(url, options = {}) {
  const browser = await chromium.launch({ executablePath, args: QUIET });
  onTestFinished(() => browser.close());
  const page = await browser.newPage(options);
  const seen = { requests: [], errors: [] };
  page.context().on("request", (request) => seen.requests.push(request.url()));
  page.on("pageerror", (error) => seen.errors.push(error.message));
  await page.goto(url);
  return { page, ...seen };
}
