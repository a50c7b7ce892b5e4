// Records workflow histories that every later release must replay. Usage: node scripts/record-histories.mjs NAME [SCENARIO...]
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { historyToJSON } from "@temporalio/common/lib/proto-utils";
import { BIN, git, scratchFolder } from "../bench/support.mjs";
import { auditInProcess } from "../test/support/audits.mjs";
import { testEnv } from "../test/support/env.mjs";
import { startModelServer } from "../test/support/model-server.mjs";
import { historiesOf, startTemporal, until } from "../test/support/temporal.mjs";

const folder = fileURLToPath(new URL(`../test/fixtures/histories/${process.argv[2]}`, import.meta.url));
if (!/^[\w.-]+$/.test(process.argv[2] ?? "") || fs.existsSync(folder)) {
  console.error("Give a new name, such as the release's version. Recorded histories are never replaced.");
  process.exit(2);
}
const never = () => new Promise(() => {});
const isAbout = ({ input }, page) => input.page?.path === `docs/${page}.md`;

await record("rules", { a: 2, b: 1 }, ({ command }) => command("run", "--no-llm"));

await record("failures", { a: 3, b: 1 }, ({ command, script, write }) => {
  // One page and one area fail, and so does the webhook, whose URL is not set.
  script((request) => (isAbout(request, "a1") ? { status: 400 } : undefined));
  write("state/pages/b.json", "{");
  write("config.toml", "[notify]\n");
  return command("run", "--all");
});

await record(
  "many-areas",
  Object.fromEntries([..."abcdefghijklmnopqr"].map((area) => [area, 1])),
  ({ command, script }) => {
    script(() => ({ status: 401 }));
    return command("run");
  },
);

await record("long-area", { a: 540 }, ({ command, script, model }) => {
  // It continues as new, and then the quota runs out.
  script(() => (model.requests.length > 505 ? { status: 402 } : undefined));
  return command("run");
});

await record("cancelled", { a: 2, b: 1 }, async ({ command, script, model }) => {
  script((request) => (isAbout(request, "a1") ? never() : undefined));
  const run = command("run");
  await until(() => model.requests.length === 3);
  await Promise.all([run, command("cancel")]);
});

await record("scheduled", { a: 1 }, async ({ command, script, model, client }) => {
  // The scheduled audit has to wait for a manual one.
  const scheduled = async () => (await historiesOf(client)).find(({ workflowId }) => workflowId.includes("/weekly-"));
  script(
    async () =>
      void (await until(async () =>
        (await scheduled())?.history.events.some((event) => event.timerStartedEventAttributes),
      )),
  );
  const worker = command("worker");
  await command("schedule", "set");
  const run = command("run");
  await until(() => model.requests.length === 1);
  await Promise.all([run, command("schedule", "trigger")]);
  await until(async () => (await scheduled()).status === "COMPLETED");
  worker.child.kill();
  await worker;
});

await record("fix", { a: 1 }, async ({ command, script, write, cwd }) => {
  // The model declines one finding, and two edits by rules are approved one after the other.
  for (const page of ["SECURITY.md", "docs/security.md"])
    write(`app/${page}`, "# Security\n\nSee [below](#reporting-a-hol).\n\n## Reporting a hole\n\nWrite to us.\n");
  write("app/docs/a0.md", "\nSee [more](nowhere.md).\n");
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Start"]])
    git(path.join(cwd, "app"), ...args);
  const entries = await auditInProcess(path.join(cwd, "config.toml"));
  script(({ input }) => ({ fixes: input.findings.map(({ id }) => ({ id, reason: "Only a person knows." })) }));
  await command("fix");
  for (const { id, rule } of entries) if (rule === "broken-anchor") await command("fix", "--approve", id);
});

await record("weekly-job", { a: 1 }, ({ command, script, write }) => {
  // The code audit is a child, with a child of its own for each domain.
  write("config.toml", '[code]\ndomains = ["architecture", "quality"]\n');
  script(({ kind }) => (kind === "code_review" ? { faults: [], summary: "" } : undefined));
  return command("run");
});

/** Plays a scenario on a fresh server, in a workspace with the given number of pages per area. */
async function record(name, areas, play) {
  if (process.argv.length > 3 && !process.argv.includes(name, 3)) return;
  const cwd = scratchFolder();
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    fs.appendFileSync(path.join(cwd, file), text);
  };
  write("config.toml", '[repos.app]\npath = "app"\n[temporal]\ntask_queue = "recorded"\n');
  for (const [area, pages] of Object.entries(areas)) {
    for (let index = 0; index < pages; index++) {
      write(`app/docs/${area}${index}.md`, `# Page ${area}${index}\n\nCall \`${area}${index}()\`.\n`);
      write(`app/src/${area}${index}.py`, `def ${area}${index}(limit=1):\n    pass\n`);
      write(
        `manifests/${area}.toml`,
        `[[sources]]\napplies_to = ["${area}${index}"]\npaths = ["src/${area}${index}.py"]\n`,
      );
      write(`manifests/${area}.toml`, `[[pages]]\nid = "${area}${index}"\npath = "docs/${area}${index}.md"\n`);
    }
  }
  let handler;
  const script = (next) => {
    handler = next;
  };
  const model = await startModelServer((request) => handler?.(request));
  const { address, client, stop } = await startTemporal();
  const command = (...args) => {
    const env = testEnv({ TEMPORAL_ADDRESS: address, OPENAI_BASE_URL: model.url });
    const child = spawn(process.execPath, [BIN, ...args], { cwd, env, stdio: "ignore" });
    return Object.assign(once(child, "exit"), { child });
  };
  try {
    await play({ command, script, write, model, client, cwd });
    const runs = await historiesOf(client);
    const texts = runs.map(({ workflowId, history }) => ({ workflowId, history: JSON.parse(historyToJSON(history)) }));
    fs.mkdirSync(folder, { recursive: true });
    const text = JSON.stringify(texts).replaceAll(`@${os.hostname()}`, "@host");
    fs.writeFileSync(path.join(folder, `${name}.json.gz`), gzipSync(text));
    console.log(`${name}: ${[...new Set(runs.map(({ type, status }) => `${type} ${status}`))].join(", ")}`);
  } finally {
    await Promise.all([stop(), model.close()]);
  }
}
