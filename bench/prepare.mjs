// How long does preparing LanceDB's 33 pages take, cold and when nothing changed, beside parsing alone?
// Each measurement runs in a new process, and starts once our modules are loaded.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { lancedbWorkspace } from "./lancedb-workspace.mjs";
import { median, target } from "./support.mjs";

const ROUNDS = 5;

const measurements = {
  async prepare(config) {
    const { openAudit } = await import("../dist/audit/context.js");
    const { planAudit } = await import("../dist/audit/plan.js");
    const { prepareArea } = await import("../dist/audit/prepare.js");
    const { Sources } = await import("../dist/evidence/sources.js");
    const { newAuditId } = await import("../dist/workspace/runs.js");
    const { loadWorkspace } = await import("../dist/workspace/workspace.js");
    const files = new Set();
    const { parse } = Sources.prototype;
    Sources.prototype.parse = async function (repo, file) {
      const result = await parse.call(this, repo, file);
      if ("units" in result) files.add(path.join(repo.root, file));
      return result;
    };
    const audit = openAudit(loadWorkspace(config), newAuditId());
    const { areas } = await planAudit(audit, { all: true, refresh: false, noLlm: true, deep: false });
    const time = await timed(async () => {
      for (const area of areas) await prepareArea(audit, area);
    });
    return { ...time, files: [...files] };
  },

  async parse(list) {
    const { parse } = await import("../dist/code/parser.js");
    const { languageOf } = await import("../dist/code/languages/index.js");
    const files = JSON.parse(fs.readFileSync(list, "utf8")).filter(languageOf);
    return timed(async () => {
      for (const file of files) (await parse(languageOf(file), fs.readFileSync(file, "utf8"))).delete();
    });
  },
};

async function timed(work) {
  const [start, before] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(before);
  return { ms: performance.now() - start, cpuMs: (user + system) / 1000 };
}

function compare() {
  const { root, config, checkOut } = lancedbWorkspace();
  checkOut("2026-07-24");
  const list = path.join(root, "files.json");
  const measure = (...args) => JSON.parse(execFileSync(process.execPath, [import.meta.filename, ...args]));
  const rounds = Array.from({ length: ROUNDS }, () => {
    fs.rmSync(path.join(root, "artifacts"), { recursive: true, force: true });
    const cold = measure("prepare", config);
    fs.writeFileSync(list, JSON.stringify(cold.files));
    return { parse: measure("parse", list), cold, warm: measure("prepare", config) };
  });
  const { files } = rounds[0].cold;
  const megabytes = files.reduce((total, file) => total + fs.statSync(file).size, 0) / 1e6;
  console.log(`${files.length} files, ${megabytes.toFixed(1)} MB; medians of ${ROUNDS} rounds`);
  for (const name of ["parse", "cold", "warm"]) {
    const [ms, cpuMs] = ["ms", "cpuMs"].map((key) => Math.round(median(rounds.map((round) => round[name][key]))));
    console.log(`${name}: ${ms} ms, ${cpuMs} ms of CPU`);
  }
  target("cold / bare parse", median(rounds.map(({ cold, parse }) => cold.ms / parse.ms)), { atMost: 2 });
  target("nothing changed / cold", median(rounds.map(({ cold, warm }) => warm.ms / cold.ms)), { atMost: 0.25 });
}

const [name, argument] = process.argv.slice(2);
if (name) console.log(JSON.stringify(await measurements[name](argument)));
else compare();
