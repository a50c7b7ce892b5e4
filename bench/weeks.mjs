// What does a weekly audit send once the first is done? Replays LanceDB's history through the audit's steps.
// The scripted model makes one round of look-ups in every review, and reads as much as it is allowed.
import { openAudit } from "../dist/audit/context.js";
import { planAudit } from "../dist/audit/plan.js";
import { prepareArea } from "../dist/audit/prepare.js";
import { publishRun } from "../dist/audit/publish.js";
import { reviewPage } from "../dist/audit/review-page.js";
import { sum } from "../dist/common/collections.js";
import { newAuditId } from "../dist/workspace/runs.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { readingModel, startModelServer } from "../test/support/model-server.mjs";
import { lancedbWorkspace } from "./lancedb-workspace.mjs";
import { target } from "./support.mjs";

const WEEKS = ["05-29", "06-05", "06-12", "06-19", "06-26", "07-03", "07-10", "07-17", "07-24"];

const { config, areas, checkOut } = lancedbWorkspace();
const model = await startModelServer(readingModel);

async function week(label) {
  const audit = openAudit({ ...loadWorkspace(config), env: { OPENAI_BASE_URL: model.url } }, newAuditId());
  await planAudit(audit, { areas });
  for (const area of areas) {
    const { runId, pages } = await prepareArea(audit, area);
    for (const page of pages) await reviewPage(audit, runId, page);
    await publishRun(audit, runId);
  }
  const requests = model.requests.splice(0);
  const openings = requests.filter(({ replies }) => replies.length === 0);
  const kbOf = (calls) => Math.round(sum(calls, ({ bytes }) => bytes) / 1000);
  console.log(
    `${label}: ${requests.length} calls, ${kbOf(requests)} kB, of which ${openings.length} openings, ${kbOf(openings)} kB`,
  );
  return { kb: kbOf(requests), calls: requests.length };
}

const weeks = [];
for (const day of WEEKS) {
  checkOut(`2026-${day}`);
  weeks.push(await week(`2026-${day}`));
}
const quiet = await week("no change");
await model.close();

const later = weeks.slice(1);
target("kB a week after the first", sum(later, ({ kb }) => kb) / later.length, { atMost: 650 });
target("calls in a week with no change", quiet.calls, { atMost: 0 });
