import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { AuditError, codeOf } from "../common/errors.js";

/** A pid alone may belong to another program by now, so its start time goes with it. */
export interface ProcessId {
  pid: number;
  started: string;
}

const GRACE_MS = 5000;

/** The start of each process that this one started and has not reaped yet, by pid. */
const children = new Map<number, string>();

export function processId(pid: number): ProcessId {
  return { pid, started: startOf(pid) ?? "ended" };
}

export function isRunning({ pid, started }: ProcessId): boolean {
  return startOf(pid) === started;
}

/** The process outlives this command, which may not be the last to use it, and is spared its Ctrl-C and its secrets. */
export function startDetached(file: string, args: string[], output: number | "ignore"): ProcessId {
  const kept = Object.entries(process.env).filter(([name]) => /^(PATH|HOME|TMPDIR|TE?MP|SYSTEMROOT)$/i.test(name));
  // The server's heap is small, and at Go's usual pace it would be collected many times in the first second.
  const env = { ...Object.fromEntries(kept), GOGC: "300" };
  const child = spawn(file, args, { detached: true, stdio: ["ignore", output, output], env, windowsHide: true });
  child.on("error", () => {}).unref();
  if (child.pid === undefined) throw new AuditError(`Cannot run ${file}. Check that it is executable, or delete it.`);
  const id = processId(child.pid);
  children.set(id.pid, id.started);
  child.once("exit", () => children.delete(id.pid));
  return id;
}

/** Asks the process to end, insists after a while, and waits until it is gone. */
export async function stopProcess(id: ProcessId): Promise<void> {
  // A child that is not reaped stays a zombie where there is no init, and is missing from the command's CPU time.
  const isThere = (): boolean => isRunning(id) || children.get(id.pid) === id.started;
  for (const signal of ["SIGTERM", "SIGKILL"] as const) {
    if (!isThere()) return;
    try {
      process.kill(id.pid, signal);
    } catch (error) {
      if (codeOf(error) !== "ESRCH") throw error;
    }
    for (let waited = 0; waited < GRACE_MS && isThere(); waited += 25) await sleep(25);
  }
}

/** Names the place in which pids mean what they mean here: this machine, or this container. */
export function machineName(): string {
  const pids = "/proc/self/ns/pid";
  return fs.existsSync(pids) ? `${os.hostname()} ${fs.readlinkSync(pids)}` : os.hostname();
}

/** Undefined for a process that has ended, also one that nobody has reaped. */
function startOf(pid: number): string | undefined {
  try {
    if (process.platform === "linux") {
      const stat = fs.readFileSync(`/proc/${pid}/stat`, "utf8");
      const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
      const boot = fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim();
      return fields[0] === "Z" ? undefined : `${boot} ${fields[19]}`;
    }
    process.kill(pid, 0);
    if (process.platform === "win32") {
      const script = `(Get-Process -Id ${pid}).StartTime.ToFileTimeUtc()`;
      const { stdout } = spawnSync("powershell", ["-NoProfile", "-NonInteractive", "-Command", script], {
        windowsHide: true,
      });
      return /^\d+$/.exec(stdout.toString().trim())?.[0];
    }
    const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
    const status = spawnSync("ps", ["-o", "state=", "-o", "lstart=", "-p", `${pid}`], { env }).stdout.toString();
    return /^[^Z\s]\S*\s+(\S.*)/.exec(status.trim())?.[1];
  } catch {
    return undefined;
  }
}
