import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { findChromium } from "../../scripts/chromium.mjs";
import { writeOverview } from "../../src/audit/overview.js";
import { codeKind } from "../../src/code-audit/job.js";
import { runJobHere } from "../../src/jobs/run-here.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { commit, readText, tempTree } from "../support/files.js";

const FAULTY = 'def _spare(size):\n    """:param amount: How much."""\n';

async function audited(visibility) {
  const top = tempTree({ "config.toml": `[repos.app]\npath = "app"\nvisibility = "${visibility}"\n` });
  const workspace = loadWorkspace(`${top}/config.toml`);
  for (const files of [{ "a.py": "" }, { "<b>shop.py": FAULTY }]) {
    commit(`${top}/app`, files);
    await runJobHere(workspace, codeKind, { repo: workspace.repos.get("app") }, { hasModel: false });
  }
  return writeOverview(workspace);
}

test("the report shows scores, their trend, what to fix first and the troubled files", async () => {
  const browser = await chromium.launch({ executablePath: await findChromium() });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  await page.goto(`${pathToFileURL(await audited("public"))}#view=code`);
  const [scores, top, files] = await page.locator("#code table").allInnerTexts();
  expect(scores).toMatch(/comments\s+8\.3\s+−1\.7\s+1 finding/);
  expect(top).toMatch(/amount[\s\S]*Nothing uses/);
  expect(files).toMatch(/<b>shop\.py\s+comments, quality\s+2/);
  await page.locator("#code a").first().click();
  await expect.poll(() => page.locator(".card:visible").count()).toBe(1);
});

test("a private repository keeps its paths and names", async () => {
  expect(readText(await audited("private"))).not.toMatch(/shop\.py|_spare/);
});
