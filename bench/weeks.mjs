// What does a weekly audit send once the first is done? Replays LanceDB's history through the step commands.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { startModelServer } from "../test/support/model-server.mjs";
import { lancedbWorkspace } from "./lancedb-workspace.mjs";
import { BIN, target } from "./support.mjs";

const WEEKS = ["05-29", "06-05", "06-12", "06-19", "06-26", "07-03", "07-10", "07-17", "07-24"];

const { config, areas, checkOut } = lancedbWorkspace();
const model = await startModelServer();
const inherited = Object.entries(process.env).filter(([name]) => !/^(OPENAI|DOCS_AUDIT)_/.test(name));
const env = { ...Object.fromEntries(inherited), OPENAI_BASE_URL: model.url };
const step = async (...args) =>
  (await promisify(execFile)(process.execPath, [BIN, "--config", config, ...args], { env })).stdout;

async function audit(label) {
  let changed = 0;
  for (const area of areas) {
    const run = JSON.parse(await step("prepare", "--area", area));
    changed += run.changed_pages.length;
    await step("review", "--run-id", run.run_id);
    await step("complete", "--run-id", run.run_id);
  }
  const requests = model.requests.splice(0);
  const kb = requests.reduce((total, { bytes }) => total + bytes, 0) / 1000;
  console.log(`${label}: ${changed} pages changed, ${requests.length} calls, ${Math.round(kb)} kB`);
  return { kb, calls: requests.length };
}

const weeks = [];
for (const day of WEEKS) {
  checkOut(`2026-${day}`);
  weeks.push(await audit(`2026-${day}`));
}
const quiet = await audit("no change");
await model.close();

const later = weeks.slice(1);
target("kB a week after the first", later.reduce((total, { kb }) => total + kb, 0) / later.length, { atMost: 650 });
target("calls in a week with no change", quiet.calls, { atMost: 0 });
