// How long does `init` take on LanceDB's two repositories, beside a cold `prepare` of every area that it wrote?
// Both are whole processes. All areas are prepared in one, so that no file is parsed twice.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { BIN, cloneOf, median, scratchFolder, target } from "./support.mjs";

const ROUNDS = 3;

if (process.argv[2]) await prepareAll(process.argv[2]);
else compare();

function compare() {
  const seconds = (...args) => {
    const start = performance.now();
    execFileSync(process.execPath, args, { stdio: "pipe" });
    return (performance.now() - start) / 1000;
  };
  const rounds = Array.from({ length: ROUNDS }, () => {
    const root = scratchFolder();
    const init = seconds(BIN, "init", root, ...["docs", "lancedb"].map((name) => `--repo=${name}=${cloneOf(name)}`));
    fs.rmSync(path.join(root, "artifacts"), { recursive: true });
    return { init, prepare: seconds(import.meta.filename, path.join(root, "config.toml")) };
  });
  const [init, prepare] = ["init", "prepare"].map((key) => median(rounds.map((round) => round[key])));
  console.log(`init ${init.toFixed(1)} s, cold prepare ${prepare.toFixed(1)} s (medians of ${ROUNDS})`);
  target("init / cold prepare", init / prepare, { atMost: 3 });
}

async function prepareAll(config) {
  const { openAudit } = await import("../dist/audit/context.js");
  const { planAudit } = await import("../dist/audit/plan.js");
  const { prepareArea } = await import("../dist/audit/prepare.js");
  const { newAuditId } = await import("../dist/workspace/runs.js");
  const { loadWorkspace } = await import("../dist/workspace/workspace.js");
  const audit = openAudit(loadWorkspace(config), newAuditId());
  const { areas } = await planAudit(audit, { all: true, refresh: false, noLlm: true });
  for (const area of areas) await prepareArea(audit, area);
}
