// A single file that is in use is moved into a folder beside it, where it waits until a later run can delete it.
// It has its own name there for as long as it may have to be put back, and a made-up one afterwards.
import { mkdirSync, rmdirSync, unlinkSync } from "node:fs";
import { basename, dirname, sep } from "node:path";
import { moveOver } from "./busy-files";
import { follow } from "./destination";
import { temporaryName } from "./paths";
import { move, namesIn, onDisk, type RawPath, statsAt, succeeds } from "./system-calls";

const WAITING_ROOM = ".fossildelta-old";
const GIVEN_UP = /^\.fossildelta-\w+\.tmp$/;

const roomBeside = (file: RawPath): RawPath => dirname(file) + sep + WAITING_ROOM;
const placeAside = (file: RawPath): RawPath => roomBeside(file) + sep + basename(file);
const hasRoom = (file: RawPath): boolean => statsAt(roomBeside(file))?.isDirectory() ?? false;

/** Deletes the old versions of `file` and of its neighbours that are no longer in use. */
function sweep(file: RawPath): void {
  if (!hasRoom(file)) return;
  const room = roomBeside(file);
  if (statsAt(file)) succeeds(() => move(placeAside(file), room + sep + temporaryName()));
  for (const name of namesIn(room))
    if (GIVEN_UP.test(name)) succeeds(() => onDisk(room + sep + name, unlinkSync));
  onDisk(room, rmdirSync);
}

/** Renames a file over another, even over one that is in use. */
export function replaceBusyFile(from: RawPath, to: RawPath): void {
  try {
    moveOver(from, to, () => {
      succeeds(() => sweep(to));
      if (!hasRoom(to)) onDisk(roomBeside(to), mkdirSync);
      return placeAside(to);
    });
  } finally {
    succeeds(() => sweep(to));
  }
}

/** Puts back a file that a killed run had moved aside and not yet replaced. */
export function putBack(name: string): void {
  // Whatever goes wrong here is reported when the file is opened.
  succeeds(() => {
    const { path } = follow(name);
    if (hasRoom(path) && !statsAt(path)) move(placeAside(path), path);
    sweep(path);
  });
}
