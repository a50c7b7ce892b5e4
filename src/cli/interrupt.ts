import os from "node:os";
import { log } from "./output.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs `work` with a signal that Ctrl-C aborts, so that it can stop what it started. A second Ctrl-C ends the process.
 * Says whether it was interrupted; the exit code is then the shell's for that signal.
 */
export async function interruptible(work: (signal: AbortSignal) => Promise<void>): Promise<boolean> {
  const controller = new AbortController();
  let exitCode: number | undefined;
  const interrupt = (name: (typeof SIGNALS)[number]): void => {
    const isFirst = exitCode === undefined;
    exitCode = 128 + os.constants.signals[name];
    if (!isFirst) process.exit(exitCode);
    // After a hang-up there is no terminal to write to.
    if (name === "SIGHUP") process.stderr.on("error", () => {});
    controller.abort();
    log("Stopping.");
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    await work(controller.signal);
    return false;
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    process.exitCode = exitCode;
    return true;
  } finally {
    // What follows, such as posting a review, can be stopped in the usual way.
    if (exitCode === undefined) for (const name of SIGNALS) process.off(name, interrupt);
  }
}
