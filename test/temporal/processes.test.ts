import { expect, test } from "vitest";
import { isRunning, startDetached, stopProcess } from "../../src/embedded/processes.js";

test("a child that has ended is reaped before its stop returns", async () => {
  const child = startDetached(process.execPath, ["-e", "setInterval(() => {}, 1000)"], "ignore");
  process.kill(child.pid, "SIGKILL");
  // Without a turn of the event loop, it becomes a zombie.
  while (isRunning(child));
  await stopProcess(child);
  expect(() => process.kill(child.pid, 0)).toThrow("ESRCH");
});
