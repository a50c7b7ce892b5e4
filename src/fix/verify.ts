import { spawn } from "node:child_process";
import { once } from "node:events";
import { printable } from "../common/text.js";
import { redact } from "../repos/redact.js";
import { Objection } from "./edits.js";

const LIMIT_MINUTES = 30;
const OUTPUT_KEPT = 3000;
/** Our own keys, and what would point git at the user's checkout. */
const WITHHELD = /^(OPENAI_|TEMPORAL_|GIT_(DIR|WORK_TREE|INDEX_FILE)$)/;

/** The user's tests failed. `output` is how theirs ended. */
export class TestsFailed extends Objection {
  constructor(
    message: string,
    readonly output: string,
  ) {
    super(message);
  }
}

/** Runs the user's own command in a worktree: the one thing that we ever run. */
export async function verify(command: string, cwd: string, signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !WITHHELD.test(name)));
  const isGroup = process.platform !== "win32";
  const child = spawn(command, { cwd, env, shell: true, detached: isGroup, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-2 * OUTPUT_KEPT);
    });
  const stop = (): void => {
    try {
      if (child.pid) process.kill(isGroup ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // All of it has ended.
    }
  };
  const timeout = AbortSignal.timeout(LIMIT_MINUTES * 60_000);
  for (const cause of [timeout, signal]) cause?.addEventListener("abort", stop);
  // A server that the tests leave behind would keep the output open.
  child.on("exit", stop);
  const [code] = await once(child, "close");
  for (const cause of [timeout, signal]) cause?.removeEventListener("abort", stop);
  signal?.throwIfAborted();
  if (code === 0) return;
  const ending = timeout.aborted ? `took over ${LIMIT_MINUTES} minutes` : `exited with ${code ?? "a signal"}`;
  throw new TestsFailed(`With the edit, --verify ${ending}.`, redact(printable(output)).slice(-OUTPUT_KEPT).trim());
}
