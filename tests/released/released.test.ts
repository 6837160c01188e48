import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT } from "../tools/command";
import { folderWith } from "../tools/folder";
import { exec } from "../tools/install";
import { SAMPLE } from "../tools/sample-repository";
import { hasDevices, hasFolderLinks, hasLinks } from "../tools/system";

/** Another built checkout can be named, to show that a program is true to its own release. */
const BUILT = process.env.RELEASE_ROOT ?? ROOT;
const HERE = `${ROOT}tests/released`;

test.for(readdirSync(HERE).filter((name) => !name.includes(".")))(
  "the program of release %s compiles and works",
  (release, { skip }) => {
    skip(!hasFolderLinks, "The program finds the packages through links.");
    const folder = folderWith({ "package.json": '{ "type": "module" }' });
    cpSync(`${HERE}/${release}`, folder.root, { recursive: true });
    cpSync(SAMPLE, folder.path("sample.fossil"));
    mkdirSync(folder.path("node_modules"));
    symlinkSync(`${BUILT}packages`, folder.path("node_modules/@fossildelta"), "junction");
    symlinkSync(`${ROOT}node_modules/@types`, folder.path("node_modules/@types"), "junction");
    const flags = "--strict --skipLibCheck --module node16 --target esnext --types node program.ts";
    exec(folder.root, `${ROOT}node_modules/.bin/tsc`, ...flags.split(" "));
    skip(
      release === "dfaf72c" && !(hasLinks && hasDevices),
      "It compiles, but it exports a link and writes to /dev/stdout.",
    );
    expect(exec(folder.root, process.execPath, "program.js", `${BUILT}apps/cli/dist/main.cjs`)).toBe(
      "works\n",
    );
  },
);
