const SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

/** A signal that fires just before the process ends, so that temporary files are removed. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once("exit", () => controller.abort());
  for (const name of SIGNALS) {
    process.once(name, () => {
      controller.abort();
      // Dying of the signal, not exiting, tells a shell to stop its script too.
      process.kill(process.pid, name);
    });
  }
  return controller.signal;
}
