// A cold audit of LanceDB's seven areas, with a model that takes 2 s a call and makes a round of look-ups, beside making those calls one by one.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readingModel, startModelServer } from "../test/support/model-server.mjs";
import { measureRun } from "./measure-run.mjs";
import { cloneOf, git, scratchFolder, target } from "./support.mjs";

const top = scratchFolder();
for (const name of ["docs", "lancedb"]) git(top, "clone", "--quiet", "--shared", cloneOf(name), name);
const workspace = path.join(top, "docs/workflows/docs-audit");
const areas = fs.readdirSync(path.join(workspace, "manifests")).flatMap((file) => ["--area", path.parse(file).name]);

const model = await startModelServer((request) => sleep(2000, readingModel(request)));
const env = { OPENAI_BASE_URL: model.url };
const { seconds, cpuSeconds, peakMb, digest } = await measureRun(workspace, areas, env);
const calls = model.requests.splice(0);

const started = performance.now();
for (const { body } of calls) {
  await (await fetch(`${model.url}/chat/completions`, { method: "POST", body: JSON.stringify(body) })).text();
}
const serial = (performance.now() - started) / 1000;
await model.close();

console.log(`${digest.pages.reviewed} pages in ${calls.length} calls; one after another: ${serial.toFixed(1)} s`);
console.log(`docs-audit run: ${seconds.toFixed(1)} s, of which ${cpuSeconds.toFixed(1)} s CPU`);
target("share of the time of serial calls", seconds / serial, { atMost: 0.35 });
target("peak memory, in MB", Math.round(peakMb), { atMost: 700 });
