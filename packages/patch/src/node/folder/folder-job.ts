import type { Job, Progress } from "@fossildelta/runtime/jobs/job";
import { type JobOptions, resultOfJob } from "@fossildelta/runtime/jobs/run-job";
import { naming, renamed } from "@fossildelta/runtime/node/paths";
import type { RawPath } from "@fossildelta/runtime/node/system-calls";
import type { Link } from "../chain";
import type { Demands } from "./exactness";
import { openWorkFolder, type WorkFolder } from "./work/work-folder";

export interface FolderOptions extends JobOptions {
  expect?: string;
  allowExtraFiles?: boolean;
  overwrite?: boolean;
  onWarning?: (message: string) => void;
}

/** How a call has ended. */
export interface Outcome {
  isExact: boolean;
  warnings: string[];
}

/** What all ways of applying patches to a folder share: the caller's demands, the progress and the abort. */
export class FolderJob {
  readonly root: RawPath;
  readonly demands: Demands;
  readonly #options: FolderOptions;
  readonly #progress: Progress;

  constructor(root: RawPath, links: readonly Link[], options: FolderOptions) {
    const { expect, allowExtraFiles = false } = options;
    this.root = root;
    this.demands = { mustBeExact: expect !== undefined, allowExtraFiles };
    this.#options = options;
    // At most all of each source is read, and all of each target written.
    this.#progress = {
      done: 0,
      total: links.reduce((sum, { source, target }) => sum + source.size + target.size, 0),
    };
  }

  run<Result>(job: Job<Result>): Promise<Result> {
    const { signal, onProgress } = this.#options;
    const report = (progress: Progress): void =>
      void (progress.done < progress.total && onProgress?.(progress));
    return resultOfJob(job, { signal, onProgress: report }, this.#progress);
  }

  /**
   * Runs `act` with a locked work folder. An abort removes that folder within the call of `abort()`, since the
   * process may end right after it. `name` is what an error calls the folder that is being written.
   */
  async within<Result>(
    location: RawPath,
    name: string,
    act: (work: WorkFolder) => Promise<Result>,
  ): Promise<Result> {
    const { signal } = this.#options;
    const work = await naming(name, () => openWorkFolder(location, name));
    const abort = (): void => work.close();
    signal?.addEventListener("abort", abort);
    try {
      signal?.throwIfAborted();
      const result = await act(work);
      await work.deleteOldFiles();
      return result;
    } catch (error) {
      if (signal?.aborted) throw signal.reason;
      const { path } = (error ?? {}) as NodeJS.ErrnoException;
      throw path || !(error instanceof Error) ? error : renamed(error, name);
    } finally {
      signal?.removeEventListener("abort", abort);
      work.close();
    }
  }

  end({ isExact, warnings }: Outcome): boolean {
    const { total } = this.#progress;
    this.#options.onProgress?.({ done: total, total });
    for (const warning of warnings) this.#options.onWarning?.(warning);
    return isExact;
  }
}

export function inexactWarnings(name: string, doubt: string | undefined): string[] {
  return doubt === undefined ? [] : [`${name} is not exactly the patch's target. ${doubt}`];
}
