// Runs the built command once for each message, because loading it takes longer than most commands do.
import { once } from "node:events";
import { createRequire } from "node:module";
import os from "node:os";
import { pathToFileURL } from "node:url";

const [bin, endMark] = process.argv.slice(2);
const require = createRequire(bin);
const TEMPORAL_WORKER = require.resolve("@temporalio/worker");
const exit = process.exit;
let commands = 0;
let isWindingDown = false;

// A command leaves a timer that ends its process, should anything hold it open. That must not end the next command.
process.exit = (code) => isWindingDown && exit(code ?? process.exitCode);
process.on("disconnect", () => exit());

process.on("message", async ({ args, cwd, env }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [process.execPath, bin, ...args];

  // As in a process of its own, the command is over when nothing is left to do.
  process.channel.unref();
  const drained = once(process, "beforeExit");
  await import(`${pathToFileURL(bin)}?${commands++}`);
  isWindingDown = true;
  await drained;
  isWindingDown = false;
  process.channel.ref();

  const code = process.exitCode ?? 0;
  // Temporal's runtime ends with its last worker. One that never had a worker would refuse the next command.
  if (require.cache[TEMPORAL_WORKER]?.exports.Runtime._instance) exit(code);
  process.exitCode = undefined;
  process.chdir(os.tmpdir());
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.removeAllListeners(signal);
  for (const stream of [process.stdout, process.stderr])
    stream.removeAllListeners("error").write(`${endMark}${code}\n`);
});
