import { expect, test } from "vitest";
import { tableBytes } from "../format/window";
import { settingsFor, tableRoom } from "./levels";

test.each(["default", "max"])("the tables of level %s fit in the room that is made for them", (level) => {
  for (let size = 2; size < 6000; size += 7) {
    for (const inserts of [1, 8, 14, 30, 61, size >> 1].filter((count) => 2 * count <= size)) {
      // Each insert has one byte. All other bytes are edited, and are counted as high as sampling can count them.
      const editedBytes = size - inserts;
      const work = {
        sourceBytes: 0,
        targetBytes: size,
        extent: 2 ** 32,
        segments: size,
        inserts,
        insertedBytes: inserts,
        editedBytes,
      };
      for (const changedBytes of [0, 13 * editedBytes])
        expect(tableBytes(settingsFor(level, { ...work, changedBytes }))).toBeLessThanOrEqual(
          tableRoom(level, size),
        );
    }
  }
});
