import type { Job } from "@fossildelta/runtime/jobs/job";
import type { Workspace } from "./workspace";

/** One level's way to find copies, for one source and target. Its jobs report progress by yielding counts of bytes. */
export interface Search {
  readonly workspace: Workspace;
  /** The most bytes of the target that `find` takes at once. */
  readonly windowBytes: number;
  /** Reads the source, before the first window. */
  prepare(text: boolean): Job;
  /** Fills the copy stack for the window's `length` bytes, and returns the address of the last copy. */
  find(length: number, text: boolean): Job<number>;
}
