import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** The developer's own keys and servers must never reach a test. */
export function testEnv(extra = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(OPENAI|TEMPORAL|DOCS_AUDIT)_/.test(name));
  return { ...Object.fromEntries(inherited), DOCS_AUDIT_TEMPORAL_SOURCE: "pypi", ...extra };
}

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

export const cli = (args, options) => startCli(args, options).done;

/** Runs a command that must succeed and print JSON. */
export async function cliJson(args, options) {
  const { code, stdout, stderr } = await cli(args, options);
  if (code !== 0) throw new Error(`docs-audit ${args.join(" ")} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
