// A tree is an object: bytes or a string for a file, `{ executable }`, `{ link }`, or `{}` for a folder.
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { hasLinks, hasModes, hasRawNames, IS_WINDOWS } from "./system";

/** Names have one character for each byte. */
const raw = (path) => Buffer.from(path, "latin1");
/** The root is an ordinary path, which holds the user's name on Windows. */
const inside = (root, name) => Buffer.concat([Buffer.from(`${root}/`), raw(name)]);

export function writeTree(root, tree) {
  mkdirSync(root, { recursive: true });
  for (const [name, content] of Object.entries(tree)) {
    const path = inside(root, name);
    mkdirSync(inside(root, dirname(name)), { recursive: true });
    if (content.length !== undefined) writeFileSync(path, content, "latin1");
    else if (content.link !== undefined) symlinkSync(raw(content.link), path);
    else if (content.executable === undefined) mkdirSync(path, { recursive: true });
    else {
      writeFileSync(path, content.executable, "latin1");
      chmodSync(path, 0o755);
    }
  }
  return root;
}

/** Every path under `root`, with files as strings. */
export function readTree(root, prefix = "", tree = {}) {
  for (const name of readdirSync(inside(root, prefix), "latin1")) {
    const path = inside(root, prefix + name);
    const stats = lstatSync(path);
    const content = stats.isFile() ? readFileSync(path, "latin1") : undefined;
    if (stats.isSymbolicLink()) tree[prefix + name] = { link: readlinkSync(path, "latin1") };
    else if (stats.isFile())
      tree[prefix + name] = hasModes && stats.mode & 0o100 ? { executable: content } : content;
    else readTree(root, `${prefix}${name}/`, Object.assign(tree, { [prefix + name]: {} }));
  }
  return tree;
}

const prose = (topic) =>
  Array.from({ length: 40 }, (_, line) => `${topic} ${(line * 7919) % 613} of ${topic}\n`).join("");

/** A tree without the links and the executable bits that this system cannot hold. */
function heldHere(tree) {
  const entries = Object.entries(tree).filter(([, { link }]) => hasLinks || typeof link !== "string");
  return Object.fromEntries(
    entries.map(([name, content]) => [name, hasModes ? content : (content.executable ?? content)]),
  );
}

/** Windows rewrites a link's target if it has a slash. */
const NOWHERE = IS_WINDOWS ? "nowhere" : "/nowhere/outside";
const TWIN = hasRawNames ? "twin-\xff" : "twin-\xc3\xbf";

/** Two versions between which each sort of change happens once. */
export const OLD_TREE = heldHere({
  same: prose("same"),
  "lib/edited": prose("edited"),
  "lib/app-1a2b.js": prose("bundle"),
  "gone/deep/file": "removed",
  moved: prose("moved"),
  left: "was left",
  right: "was right",
  Case: "case",
  "to-folder": "a file",
  "to-file/inner": "in a folder",
  "to-link/inner": "in a folder",
  "from-link": { link: "lib" },
  relinked: { link: "same" },
  tool: "#!/bin/sh\n",
  "was-tool": { executable: "#!/bin/sh\nexit\n" },
});
export const NEW_TREE = heldHere({
  same: prose("same"),
  "lib/edited": `${prose("edited")}more\n`,
  "lib/app-3c4d.js": prose("bundle").replace("of", "for"),
  "new/place/moved": prose("moved"),
  left: "was right",
  right: "was left",
  case: "case",
  "to-folder/inner": "",
  "to-file": "a file now",
  "to-link": { link: NOWHERE },
  "from-link/inner": prose("fresh"),
  [TWIN]: prose("fresh"),
  relinked: { link: "left" },
  tool: { executable: "#!/bin/sh\n" },
  "was-tool": "#!/bin/sh\nexit 1\n",
  empty: {},
});
