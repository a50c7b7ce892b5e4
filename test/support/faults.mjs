// The fault harness: test/temporal/faults.test.ts plays a few rounds, bench/faults.mjs a hundred.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { isRunning } from "../../dist/embedded/processes.js";
import { testEnv } from "./env.mjs";
import { WORKLOADS } from "./fault-workloads.mjs";
import { startModelServer } from "./model-server.mjs";
import { seeded } from "./random.mjs";
import { embeddedServer, processesOf, until } from "./temporal.mjs";

const BIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const KILLS = ["kill command", "kill worker", "kill server", "kill everything"];
const BAD_ANSWERS = {
  429: () => ({ status: 429, headers: { "retry-after": "1" } }),
  500: () => ({ status: 500 }),
  garbage: () => ({ content: "<html>not an answer" }),
  hang: ({ signal }) => once(signal, "abort").then(() => ({ status: 504 })),
};
/** A subject is rightly given up after five failures of its own. */
const MAX_BAD_ANSWERS_A_SUBJECT = 3;
/** An answer sent this shortly before a kill may not have reached the disk. No design can keep it. */
const IN_TRANSIT_MS = 500;
const ROUND_LIMIT_MS = 170_000;

/** What a seed stands for: the number of `worker` processes beside the command, and one to three faults. */
export function scriptOf(seed, command = "run") {
  const { calls } = WORKLOADS[command];
  const random = seeded(seed);
  const below = (limit) => Math.floor(random() * limit);
  const workers = [0, 0, 1, 2][below(4)];
  const kills = KILLS.filter((kind) => workers > 0 || kind !== "kill worker");
  const faults = Array.from({ length: 1 + below(3) }, () => {
    const kinds = random() < 0.6 ? kills : Object.keys(BAD_ANSWERS);
    const kind = kinds[below(kinds.length)];
    // Call 0 is the start of the command, so that start-up and preparation are hit too; the last calls lead into publishing.
    const afterCall = Math.max(0, below(calls + 5) - 4);
    return kind in BAD_ANSWERS
      ? { kind, afterCall: below(calls), count: 1 + below(4) }
      : { kind, afterCall, delayMs: below(afterCall === 0 ? 4000 : 700) };
  });
  return { command, workers, faults };
}

/** Plays one script in a workspace of its own. `expected` is the `outcome` of an undisturbed round. */
export async function playRound({ command = "run", workers, faults }, expected) {
  const workload = WORKLOADS[command];
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "docs-audit-faults-")));
  const round = new Round(workload, path.join(top, "audit"), faults);
  try {
    await workload.prepare(round);
    const { code, log } = await round.play(workers);
    const problems = code === 0 ? [] : [`${command} exited with ${code}`];
    await until(() => processesOf(round.root).length === 0, 20_000).catch(() => problems.push("a process was left"));
    const outcome = code === 0 ? await workload.outcome(round, problems) : undefined;
    for (const part of outcome && expected ? Object.keys(expected) : []) {
      if (JSON.stringify(outcome[part]) !== JSON.stringify(expected[part])) problems.push(`different ${part}`);
    }
    if (faults.length === 0 && round.calls.length !== workload.calls) problems.push(`${round.calls.length} calls`);
    const { repeated, inTransit } = round.repeats();
    if (repeated > 0) problems.push(`${repeated} finished calls were repeated`);
    return {
      problems,
      outcome,
      struck: round.struck,
      inTransit,
      resumeMs: round.slowestResume(),
      log,
    };
  } finally {
    await round.end();
    fs.rmSync(top, { recursive: true, force: true, maxRetries: 3 });
  }
}

class Round {
  calls = [];
  kills = [];
  struck = [];
  workers = [];
  log = "";
  restarts = 0;
  #timers = [];
  #badAnswers = new Map();

  constructor(workload, root, faults) {
    this.workload = workload;
    this.root = root;
    this.faults = structuredClone(faults);
  }

  async play(workers) {
    this.model = await startModelServer((request) => this.#answer(request));
    this.workers = Array.from({ length: workers }, () => this.#start("worker"));
    await until(() => this.log.split("Working on task queue").length > workers);
    this.#arm(0);
    this.#timers.push(setTimeout(() => this.run.kill("SIGTERM"), ROUND_LIMIT_MS));
    for (;;) {
      this.run = this.#start(...this.workload.args);
      this.stdout = this.run.stdout.toArray().then((chunks) => chunks.join(""));
      const [code, signal] = await once(this.run, "close");
      this.endedAt = Date.now();
      if (signal === "SIGKILL") this.restarts++;
      else {
        await this.end();
        return { code, log: this.log };
      }
    }
  }

  async end() {
    for (const timer of this.#timers) clearTimeout(timer);
    const running = [this.run, ...this.workers].filter((child) => child?.exitCode === null && !child.signalCode);
    await Promise.all(running.map((child) => child.kill() && once(child, "close")));
    await this.model?.close();
  }

  async command(...args) {
    const { stdout } = await promisify(execFile)(process.execPath, [BIN, ...args], { cwd: this.root, env: testEnv() });
    return JSON.parse(stdout);
  }

  repeats() {
    const killedBetween = (from, to) => this.kills.some((at) => from <= at && at <= to);
    // The connection of a killed process takes a moment to close, so an answer may go to one that is already dead.
    const wentToTheDead = ({ askedAt, answeredAt }) => killedBetween(askedAt, answeredAt);
    const again = this.calls.filter((call) => call.answeredAt && this.#nextLike(call) && !wentToTheDead(call));
    const inTransit = again.filter(({ answeredAt }) => killedBetween(answeredAt, answeredAt + IN_TRANSIT_MS)).length;
    return { repeated: again.length - inTransit, inTransit };
  }

  /** The longest time from a kill until each call that it cut off, and some call or the end, came again. */
  slowestResume() {
    const waits = this.kills.flatMap((at, index) => {
      const cut = this.calls.filter((call) => call.askedAt <= at && !(call.endedAt < at) && !call.isBad);
      const times = cut.flatMap((call) => this.#nextLike(call)?.askedAt ?? []);
      times.push(this.calls.find(({ askedAt }) => askedAt > at)?.askedAt ?? this.endedAt);
      // From the next kill on, the wait is that one's.
      return times.map((time) => Math.min(time, this.kills[index + 1] ?? time) - at);
    });
    return Math.max(0, ...waits);
  }

  #nextLike(call) {
    return this.calls.slice(this.calls.indexOf(call) + 1).find(({ key }) => key === call.key);
  }

  #start(command, ...args) {
    const env = testEnv({ OPENAI_BASE_URL: this.model.url });
    const child = spawn(process.execPath, [BIN, command, ...args], {
      cwd: this.root,
      env,
      stdio: ["ignore", "pipe", "pipe"],
    });
    child.stderr.on("data", (text) => this.#note(`${command} ${child.pid}: ${text}`));
    return child;
  }

  #note(text) {
    this.log += `${new Date().toISOString().slice(14, 23)} ${text.trimEnd()}\n`;
  }

  async #answer(request) {
    if (request.kind === "probe") return undefined;
    const subject = this.workload.subjectOf(request);
    // A reminder after a bad answer is a reply too, but no round.
    const round = request.replies.filter((reply) => reply.startsWith("## ")).length;
    const call = { key: `${subject} round ${round}`, askedAt: Date.now() };
    const had = this.#badAnswers.get(subject) ?? 0;
    const bad = this.faults.find(({ count, afterCall }) => count > 0 && afterCall <= this.calls.length);
    this.#arm(this.calls.push(call));
    this.#note(`model: ${call.key}`);
    if (bad && had < MAX_BAD_ANSWERS_A_SUBJECT) {
      bad.count--;
      call.isBad = true;
      this.#badAnswers.set(subject, had + 1);
      this.#strike(bad.kind);
      return BAD_ANSWERS[bad.kind](request);
    }
    await sleep(300);
    call.endedAt = Date.now();
    if (!request.signal.aborted) call.answeredAt = call.endedAt;
    return this.workload.answer(request, round);
  }

  #arm(calls) {
    for (const { kind, delayMs } of this.faults.filter(
      ({ kind, afterCall }) => KILLS.includes(kind) && afterCall === calls,
    )) {
      this.#timers.push(setTimeout(() => this.#kill(kind), delayMs));
    }
  }

  #kill(kind) {
    const { server, reaper } = embeddedServer(this.root) ?? {};
    const isOurs = (id) => id && isRunning(id);
    const isAll = kind === "kill everything";
    const helpers = { "kill server": [server], "kill everything": [reaper, server] }[kind]?.filter(isOurs) ?? [];
    const workers = this.workers.splice(0, isAll ? this.workers.length : Number(kind === "kill worker"));
    const commands = isAll || kind === "kill command" ? [this.run, ...workers] : workers;
    if (helpers.length + commands.length === 0) return;
    for (const child of commands) child.kill("SIGKILL");
    for (const { pid } of helpers) process.kill(pid, "SIGKILL");
    this.kills.push(Date.now());
    this.#strike(kind);
  }

  #strike(kind) {
    this.struck.push(kind);
    this.#note(`FAULT: ${kind}`);
  }
}
