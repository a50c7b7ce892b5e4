import { spawn } from "node:child_process";
import { once } from "node:events";
import { testEnv } from "../test/support/env.mjs";
import { temporalBinary } from "../test/support/temporal.mjs";
import { BIN } from "./support.mjs";

/** Loaded into the measured process, to report on file descriptor 3 as it ends. */
const PROBE = `
import { writeSync } from "node:fs";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { isMainThread } from "node:worker_threads";
if (isMainThread) {
  const delay = monitorEventLoopDelay({ resolution: 50 });
  delay.enable();
  process.on("exit", () => {
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    const figures = { peakMb: maxRSS / 1024, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, stallSeconds: delay.max / 1e9 };
    writeSync(3, JSON.stringify(figures));
  });
}`;

/** Times `docs-audit run` from outside, the server's start and stop included. */
export async function measureRun(cwd, flags, env) {
  await temporalBinary();
  const args = ["--import", `data:text/javascript,${encodeURIComponent(PROBE)}`, BIN, "run", "--json", ...flags];
  const started = performance.now();
  const child = spawn(process.execPath, args, { cwd, env: testEnv(env), stdio: ["ignore", "pipe", "pipe", "pipe"] });
  const texts = child.stdio.slice(1).map(async (stream) => Buffer.concat(await stream.toArray()).toString());
  const [[code], digest, log, figures] = await Promise.all([once(child, "exit"), ...texts]);
  if (code !== 0) throw new Error(`run exited with ${code}:\n${log.slice(-3000)}\n${digest.slice(-3000)}`);
  return { seconds: (performance.now() - started) / 1000, digest: JSON.parse(digest), ...JSON.parse(figures) };
}
