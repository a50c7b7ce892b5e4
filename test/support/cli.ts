import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { testEnv } from "./env.mjs";
import { runInResident } from "./residents.js";

export const BIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** Starts the built command. `output` fills as it runs; `done` gives its exit code and output. */
export function startCli(args, { env, ...options } = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { env: testEnv(env), ...options });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const done = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...output })));
  return { child, output, done };
}

/** Runs the built command to its end. Node reads its own variables only as it starts, so they need a new process. */
export function cli(args, options = {}) {
  const isForNode = Object.keys(options.env ?? {}).some((name) => name.startsWith("NODE_"));
  return isForNode ? startCli(args, options).done : runInResident(BIN, args, options);
}

/** Runs a command that must succeed and print JSON. */
export async function cliJson(args, options) {
  const { code, stdout, stderr } = await cli(args, options);
  if (code !== 0) throw new Error(`docs-audit ${args.join(" ")} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
