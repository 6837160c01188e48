import { constants } from "node:os";

/** The signals that end a process, and that Node lets a program catch. Not every system has all of them. */
const SIGNALS =
  "SIGINT SIGTERM SIGHUP SIGQUIT SIGBREAK SIGABRT SIGALRM SIGVTALRM SIGUSR2 SIGXCPU SIGPWR SIGIO"
    .split(" ")
    .filter((name) => name in constants.signals);

/** A shell reports a process that a signal has ended with this status, plus the number of the signal. */
const SIGNAL_STATUS = 128;

/** A signal that fires just before the process ends, so that temporary files are removed. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once("exit", () => controller.abort());
  for (const name of SIGNALS) {
    process.once(name, () => {
      controller.abort();
      // The process ends by the signal rather than by exiting, because that tells a shell to stop its script too.
      try {
        process.kill(process.pid, name);
      } catch {
        // Windows can receive some signals that it cannot send.
        process.exit(SIGNAL_STATUS + constants.signals[name as NodeJS.Signals]);
      }
    });
  }
  return controller.signal;
}
