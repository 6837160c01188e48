// Updates on real mounts: small disks, mount points and files that cannot be moved. Each script has mounts of its own.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { noise } from "../../../../tests/tools/bytes";
import { ROOT, run } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { readTree, writeTree } from "../../../../tests/tools/trees";

const MEGABYTE = 2 ** 20;

function withMounts(folder, script) {
  const command = `fossildelta() { "${process.execPath}" "${ROOT}apps/cli/dist/main.cjs" "$@"; }; set -e; ${script}`;
  const { status, stderr } = spawnSync("unshare", ["--mount", "bash", "-c", command], {
    cwd: folder.root,
    encoding: "utf8",
  });
  return { status, err: stderr };
}
const canMount = withMounts(folderWith(), "mount -t tmpfs none .").status === 0;

/** `p2` is the patch to `v2`, and so on. */
function releases(...trees) {
  const folder = folderWith();
  for (const [index, tree] of trees.entries()) {
    writeTree(folder.path(`v${index + 1}`), tree);
    if (index > 0) run(folder, `create v${index} v${index + 1} -o p${index + 1}`);
  }
  writeTree(folder.root, { disk: {} });
  return folder;
}
const onDiskOf = (megabytes) => `mount -t tmpfs -o size=${megabytes}m none disk; cp -a v1 disk/app;`;
const WELL = { status: 0, err: "" };
const THREE = [
  { a: "a1", "m/file": "m1", z: "z1" },
  { a: "a2", "m/file": "m2", z: "z2" },
];

describe.skipIf(!canMount)("on real mounts", () => {
  test("a renamed file needs no room", () => {
    const large = noise(6 * MEGABYTE);
    const folder = releases({ before: large }, { after: large });
    expect(
      withMounts(folder, `${onDiskOf(7)} fossildelta apply disk/app p2 --in-place; diff -r disk/app v2`),
    ).toEqual(WELL);
  });

  test("a chain needs room for two versions of what it changes", () => {
    const folder = releases(
      ...[0, 1, 2, 3, 4, 5].map((mark) => ({ file: noise(2 * MEGABYTE).fill(mark, 0, 9) })),
    );
    const script = `${onDiskOf(7)} fossildelta apply disk/app p2 p3 p4 p5 p6 --in-place; diff -r disk/app v6`;
    expect(withMounts(folder, script)).toEqual(WELL);
  });

  test("a full disk leaves the old version", () => {
    const folder = releases({ file: noise(2 * MEGABYTE) }, { file: noise(2 * MEGABYTE).fill(0, 0, 9) });
    expect(
      withMounts(folder, `${onDiskOf(3)} fossildelta apply disk/app p2 --in-place || diff -r disk/app v1`),
    ).toEqual({
      status: 0,
      err: expect.stringContaining("no space left"),
    });
  });

  test.each([
    ["a mounted file", "mount --bind v1/m/file app/m/file", "app/m/file"],
    ["a mounted folder", "mount --bind v1/m app/m", "app/m"],
    ["another file system", "mount -t tmpfs none app/m; cp v1/m/file app/m", "app/m"],
  ])("%s is named, and the folder is wholly the old one", (_, mount, path) => {
    const folder = releases(...THREE);
    writeTree(folder.path("app"), THREE[0]);
    expect(withMounts(folder, `${mount}; fossildelta apply app p2 --in-place`)).toEqual({
      status: 2,
      err: expect.stringContaining(`${folder.path(path)}: `),
    });
    expect(readTree(folder.path("app"))).toEqual(readTree(folder.path("v1")));
  });

  test.each(["-t tmpfs none", "--bind empty"])("-o fills an empty folder on which %s is mounted", (what) => {
    const script = `mkdir empty; mount ${what} disk; fossildelta apply v1 p2 -o disk; diff -r disk v2`;
    expect(withMounts(releases(...THREE), script)).toEqual(WELL);
  });

  test("a folder in the lower layer of a container is updated", () => {
    const folder = releases({ "gone/a": "a", moved: "m", b: "1" }, { "new/moved": "m", b: "2" });
    const layers = "lowerdir=v1,upperdir=disk/upper,workdir=disk/work";
    const script = `mount -t tmpfs none disk; mkdir disk/upper disk/work app; mount -t overlay -o ${layers} none app
      fossildelta apply app p2 --in-place; diff -r app v2`;
    expect(withMounts(folder, script)).toEqual(WELL);
  });
});
