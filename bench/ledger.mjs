// The ledger and the HTML report at scale: does ten times as much cost about ten times as much?
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { writeOverview } from "../dist/audit/overview.js";
import { findingId } from "../dist/findings/identity.js";
import { recordRun } from "../dist/findings/ledger.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { findChromium } from "../scripts/chromium.mjs";
import { median, scratchFolder, target } from "./support.mjs";

const PER_AREA = 143;

/** Half are a model's, reworded each week. A tenth of the rest are new each week. */
function findingsOf(area, week) {
  return Array.from({ length: PER_AREA }, (_, at) => {
    const isModel = at % 2 === 1;
    const name = `${area}_option_${at}${at % 20 === 0 ? `_${week}` : ""}`;
    return {
      id: findingId("bench", name, isModel ? String(week) : ""),
      rule: isModel ? "gap-constraint" : "undocumented-name",
      severity: ["high", "medium", "low"][at % 3],
      origin: isModel ? "model" : "rule",
      message: week % 2 ? `\`${name}\` is capped at ${at}.` : `The page omits that \`${name}\` cannot exceed ${at}.`,
      repo: "app",
      path: `docs/${area}/page-${at % 47}.md`,
      line: at,
      area,
      page_id: `page-${at % 47}`,
      names: [name],
      evidence: [{ repo: "app", path: `src/${area}.py`, line: at + week, quote: `if ${name} > ${at}:` }],
    };
  });
}

/** Records three weeks, and gives the median CPU time of one in milliseconds. */
function audit(areas) {
  const configFile = path.join(scratchFolder(), "config.toml");
  fs.writeFileSync(configFile, '[repos.app]\npath = "."\n');
  const workspace = loadWorkspace(configFile);
  const weeks = [0, 1, 2].map((week) => {
    const start = process.cpuUsage();
    for (let area = 0; area < areas; area++) {
      const scope = `area${area}`;
      const at = new Date(Date.UTC(2026, 0, 5 + 7 * week)).toISOString();
      recordRun(workspace, {
        runId: `${week}-${scope}`,
        scope,
        at,
        found: findingsOf(scope, week),
        resolved: [],
        repos: [],
      });
    }
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return { workspace, time: median(weeks) };
}

audit(21); // Warms the compiler up.
const [small, large] = [audit(7), audit(70)];
console.log(
  `A week of 7 areas: ${small.time.toFixed(0)} ms of CPU; of 70 areas and 10,010 findings: ${large.time.toFixed(0)} ms`,
);
target("ledger time for ten times the areas and findings", large.time / small.time, { atMost: 12 });

const report = writeOverview(large.workspace);
const browser = await chromium.launch({ executablePath: await findChromium() });
const page = await browser.newPage();
await page.goto(pathToFileURL(report).href);
const { total, ready, keystrokes } = await page.evaluate(() => {
  const total = document.querySelector("#total").textContent;
  const search = document.querySelector("#search");
  const keystrokes = [..."capped at 101"].map((letter) => {
    const start = performance.now();
    search.value += letter;
    search.dispatchEvent(new Event("input"));
    document.body.getBoundingClientRect(); // Forces the layout.
    return performance.now() - start;
  });
  return { total, keystrokes, ready: performance.getEntriesByType("navigation")[0].domContentLoadedEventEnd };
});
await browser.close();
const megabytes = (fs.statSync(report).size / 1e6).toFixed(1);
console.log(
  `HTML report of ${total}: ${megabytes} MB, ready in ${ready.toFixed(0)} ms, ${median(keystrokes).toFixed(0)} ms a keystroke`,
);
