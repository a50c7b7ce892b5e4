import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { testEnv } from "./env.mjs";

const END_MARK = randomUUID();
const idle = new Set();

/** Runs the command `bin` in a process that has it loaded already, and that runs no other meanwhile. */
export async function runInResident(bin, args, { cwd = process.cwd(), env }) {
  const [resident = startResident(bin)] = idle;
  idle.delete(resident);
  resident.send({ args, cwd, env: testEnv(env) });
  const [out, err] = await Promise.all([resident.stdout, resident.stderr].map(readToEnd));
  const output = { stdout: out.text, stderr: err.text };
  if (out.code === undefined || err.code === undefined) return { ...(await resident.ended), ...output };
  idle.add(resident);
  return { code: out.code, signal: null, ...output };
}

function startResident(bin) {
  const options = { env: testEnv(), execArgv: [], silent: true };
  const child = fork(new URL("./resident.mjs", import.meta.url), [bin, END_MARK], options);
  const ended = new Promise((resolve) => child.on("exit", (code, signal) => resolve({ code, signal })));
  ended.then(() => idle.delete(child));
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8");
  return Object.assign(child, { ended });
}

/** One command's output. It has no code if the process ended with it. */
function readToEnd(stream) {
  const end = new RegExp(`${END_MARK}(\\d+)\n`);
  let text = "";
  return new Promise((resolve) => {
    const finish = (result) => {
      stream.off("data", onData).off("close", onClose);
      resolve(result);
    };
    const onClose = () => finish({ text });
    const onData = (more) => {
      text += more;
      const found = end.exec(text);
      if (found) finish({ text: text.slice(0, found.index), code: Number(found[1]) });
    };
    stream.on("data", onData).on("close", onClose);
  });
}
