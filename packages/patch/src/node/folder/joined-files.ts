import { closeSync } from "node:fs";
import type { Input } from "@fossildelta/runtime/jobs/input";
import { seekable } from "@fossildelta/runtime/node/file-input";
import { lastAtOrBelow } from "@fossildelta/runtime/sorted";
import { shown } from "../../listing/entry";
import { type Item, openItem } from "./tree";

/** Files end to end, as one input. No descriptor stays open between reads, which are mostly of a megabyte. */
export function joinFiles(files: readonly Item[]): Input {
  const items = files.filter(({ size }) => size > 0);
  let size = 0;
  const starts = items.map((item) => {
    size += item.size;
    return size - item.size;
  });
  return {
    size,
    read(position, length, into, offset) {
      for (let done = 0, index = lastAtOrBelow(starts, starts.length, position); done < length; index++) {
        const item = items[index];
        const from = position + done - starts[index];
        const part = Math.min(length - done, item.size - from);
        const descriptor = openItem(item);
        try {
          seekable(descriptor, item.size, shown(item.location)).read(from, part, into, offset + done);
        } finally {
          closeSync(descriptor);
        }
        done += part;
      }
      return undefined;
    },
  };
}
