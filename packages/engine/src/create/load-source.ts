import type { Input } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import type { Workspace } from "./workspace";

/** Reads all of the source into the workspace. */
export function* loadSource(source: Input, workspace: Workspace, text: boolean): Job {
  for (let offset = 0; offset < source.size; ) {
    let length = Math.min(PIECE_BYTES, source.size - offset);
    yield source.read(offset, length, workspace.memory.bytes, workspace.source + offset);
    if (text) length = workspace.textLength(workspace.source + offset, length, offset, source.size, "source");
    offset += length;
    yield length;
  }
}
