// Stands in for `node:fs`, so that a test can make calls fail, or make the disk behave as that of another system.
// A test file sets it up with:
//   vi.mock("node:fs", async (original) => (await import(".../unsteady-disk")).intercepted(await original()));

/** For each call, which of its arguments are paths. */
const READING = {
  lstatSync: [0],
  statSync: [0],
  readdirSync: [0],
  readlinkSync: [0],
  readFileSync: [0],
  accessSync: [0],
};
const CHANGING = {
  openSync: [0],
  mkdirSync: [0],
  renameSync: [0, 1],
  linkSync: [0, 1],
  symlinkSync: [1],
  unlinkSync: [0],
  rmdirSync: [0],
  chmodSync: [0],
  lchownSync: [0],
  writeFileSync: [0],
  fchmodSync: [],
  fchownSync: [],
  fsyncSync: [],
  fsync: [],
};

export const disk = {
  /** Is called before each call with `{ name, paths, isChange }`, and may throw. */
  before: undefined,
  /** Whether names that differ in case or in Unicode form are the same name, as on macOS. */
  foldsNames: false,
};

export function resetDisk() {
  Object.assign(disk, { before: undefined, foldsNames: false });
}

export function systemFault(code, syscall = "call") {
  return Object.assign(new Error(`${code}: refused by the test, ${syscall}`), { code, syscall });
}

const fold = (name) => name.normalize("NFD").toLowerCase();

function foldedPath(real, path, keepsLastName) {
  const parts = path.split("/");
  return parts.reduce((folder, name, index) => {
    const isKept =
      (keepsLastName && index === parts.length - 1) ||
      real.existsSync(`${folder}/${name}`) ||
      !real.existsSync(`${folder}/`);
    const found = isKept ? name : real.readdirSync(`${folder}/`).find((each) => fold(each) === fold(name));
    return `${folder}/${found ?? name}`;
  });
}

export function intercepted(real) {
  const calls = { ...real };
  let isInside = false;
  for (const [name, places] of Object.entries({ ...READING, ...CHANGING })) {
    calls[name] = (...args) => {
      const paths = places.flatMap((place) => (typeof args[place] === "number" ? [] : `${args[place]}`));
      const isReading =
        name === "openSync" && (args[1] === "r" || (typeof args[1] === "number" && !(args[1] & 3)));
      if (!isInside) {
        isInside = true;
        try {
          disk.before?.({
            name,
            paths: paths.map((path) => path.replaceAll("\\", "/")),
            isChange: name in CHANGING && !isReading,
          });
        } finally {
          isInside = false;
        }
      }
      if (disk.foldsNames && paths.length > 0 && !paths[0].startsWith("/proc/")) {
        const isRespelling = name === "renameSync" && fold(paths[0]) === fold(paths[1]);
        for (const [index, place] of places.entries())
          args[place] = foldedPath(real, paths[index], isRespelling && index === 1);
      }
      return real[name](...args);
    };
  }
  return { ...calls, default: calls };
}
