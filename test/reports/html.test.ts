import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { findChromium } from "../../scripts/chromium.mjs";
import { writeOverview } from "../../src/audit/overview.js";
import { updateState, writePageStates } from "../../src/workspace/state.js";
import { writeStored } from "../../src/workspace/store.js";
import { writeTree } from "../support/files.js";
import { cite, group, ledgerWorkspace, pageOutcome, record, runOf, SHA } from "../support/findings.js";
import { HOSTILE, publish } from "../support/reports.js";

const browser = await chromium.launch({ executablePath: await findChromium() });
afterAll(() => browser.close());

/** Opens the report offline. The test fails on any error, blocked resource or request. */
async function open(workspace, options = {}) {
  const url = pathToFileURL(writeOverview(workspace)).href;
  const page = await browser.newPage({ offline: true, ...options });
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(url);
  return Object.assign(page, { complaints });
}

const shows = (locator, text) => expect.poll(() => locator.innerText(), { timeout: 30_000 }).toMatch(text);

function twoWeeks() {
  const workspace = ledgerWorkspace();
  const usage = { calls: 1, input_tokens: 9000, cached_tokens: 0, output_tokens: 1000, cost: 0.5 };
  const model = { mode: "model", model: "m1" };
  const pages = {
    search: pageOutcome("search", "reviewed", { usage }),
    faq: pageOutcome("faq", "failed", { error: "It timed out." }),
  };
  publish(workspace, runOf(0, [group("old", ["ef"], { severity: "high" }), group("done", ["metric"])]), {
    pages,
    ...model,
  });
  const run = runOf(1, [group("fresh"), group("minor", ["seed"], { severity: "low" })], {
    resolved: [{ id: "done", reason: "Documented." }],
  });
  const later = { ...pages, faq: pageOutcome("faq", "not_reviewed"), idle: pageOutcome("idle", "not_reviewed") };
  const { digest } = publish(workspace, run, {
    pages: later,
    failedAreas: [{ area: "storage", error: "It broke." }],
    ...model,
  });
  writeStored(path.join(workspace.paths.audits, digest.audit_id, "digest.json"), digest);
  const { coverage } = pages.search;
  writePageStates(workspace, "search", {
    search: { title: "Search", path: "search.md", coverage, reviewed_at: run.at, reviewer: "m1" },
  });
  updateState(workspace, (state) => Object.assign(state.areas, { search: {} }));
  return workspace;
}

it("shows findings with their code, the trend, failures, coverage and cost", async () => {
  const page = await open(twoWeeks());
  expect(await page.locator(".message code").allInnerTexts()).toEqual(["nprobes", "seed", "ef"]);
  await shows(page.locator(".source").first(), /src\/search\.py:10\s+10\s+nprobes: int = 20/);
  expect(await page.locator(".source a").first().getAttribute("href")).toBe(
    `https://github.com/acme/app/blob/${SHA}/src/search.py#L10`,
  );
  expect(await page.locator(".trend title").allTextContents()).toEqual([
    "2026-01-05: 1 high, 1 medium",
    "2026-01-12: 1 high, 1 medium, 1 low",
  ]);
  await shows(page.locator(".problems"), /storage: It broke\.\s+faq\.md: It timed out\./);

  await page.getByRole("link", { name: "Audits and cost" }).click();
  await shows(page.locator("main"), /2 audits, 2 page reviews, 20,000 tokens in 2 calls, \$1\.00/);
  await page.getByRole("link", { name: "Coverage" }).click();
  await shows(
    page.locator("main"),
    /search\.md\s+3 findings\s+2026-01-12\s+75% of 40\s+10,000\s+\$0\.50\s+faq\.md\s+failed.*idle\.md\s+not reviewed/s,
  );
  await page.getByRole("link", { name: "3 findings" }).click();
  await shows(page.getByRole("status"), "3 findings on search.md");
});

it("is searched, filtered and read by keyboard alone, and keeps its filters in the address", async () => {
  const page = await open(twoWeeks());
  await page.keyboard.press("/");
  await page.keyboard.type("SEED int");
  await shows(page.getByRole("status"), /^1 finding$/);
  await page.keyboard.press("Escape");
  await shows(page.getByRole("status"), "3 findings");

  for (const key of ["Tab", "Tab", "ArrowDown"]) await page.keyboard.press(key);
  await shows(page.getByRole("status"), "2 findings");
  await page.reload();
  await shows(page.getByRole("status"), "2 findings");
  for (const key of ["j", "j", "k", "Enter"]) await page.keyboard.press(key);
  await shows(page.locator(".card details[open]"), /Found\.\s+docs-audit findings dismiss fresh/);
});

it("leads with what is wrong, folds notes away, and shows what was retired", async () => {
  const workspace = twoWeeks();
  const wrong = group("bad", ["limit"], { tier: "wrong", severity: "low", suggestion: "Say `100`." });
  const found = [group("aside", ["tiny"], { tier: "note" }), group("member", ["k"], { tier: "list" }), wrong];
  record(workspace, 2, found, { resolved: [{ id: "old", reason: "its page was removed.", outcome: "retired" }] });
  const page = await open(workspace);
  await shows(page.locator(".card").first(), /Wrong.*limit.*Suggestion: Say 100/s);
  await shows(page.locator(".figures"), /New\s+2\s.*Open\s+4\s.*Resolved\s+1\s+and 1\sretired/s);
  expect(await page.locator("#list").innerText()).not.toContain("tiny");
  await page.getByRole("link", { name: "Show 1 note" }).click();
  await shows(page.locator("#list"), "tiny");
  await page.getByRole("link", { name: "Clear filters" }).click();
  await page.getByRole("radio", { name: "retired" }).check();
  await shows(page.locator("#list"), "Retired: its page was removed.");
});

it("has readable text in light and dark", async () => {
  const page = await open(twoWeeks());
  const backgrounds = [];
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const { worst, background } = await page.evaluate(() => {
      const luminance = (color) =>
        [0.2126, 0.7152, 0.0722].reduce(
          (total, weight, at) => total + weight * ((color.match(/\d+/g)[at] / 255 + 0.055) / 1.055) ** 2.4,
          0,
        );
      const behind = (element) => {
        const color = getComputedStyle(element).backgroundColor;
        return color.startsWith("rgba") ? behind(element.parentElement) : color;
      };
      const contrasts = [...document.body.querySelectorAll("*")].map((element) => {
        const pair = [getComputedStyle(element).color, behind(element)].map((color) => luminance(color) + 0.05);
        return Math.max(...pair) / Math.min(...pair);
      });
      return { worst: Math.min(...contrasts), background: luminance(behind(document.body)) };
    });
    expect(worst).toBeGreaterThanOrEqual(4.5);
    backgrounds.push(Math.round(background));
  }
  expect(backgrounds).toEqual([1, 0]);
});

it("fits a phone, even with long words", async () => {
  const workspace = twoWeeks();
  record(workspace, 2, [group("long", ["x".repeat(200)], { path: "y".repeat(200) })]);
  const page = await open(workspace, { viewport: { width: 360, height: 740 } });
  await page.getByText("Filters", { exact: true }).click();
  await page.getByRole("radio", { name: "high" }).check();
  await shows(page.getByRole("status"), /^1 finding$/);
  for (const view of ["Findings", "Coverage", "Audits and cost"]) {
    await page.getByRole("link", { name: view, exact: true }).click();
    await shows(page.locator("[aria-current]"), view);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});

it("draws only a few of 5,000 findings, yet finds any of them", async () => {
  const workspace = ledgerWorkspace();
  record(
    workspace,
    0,
    Array.from({ length: 5000 }, (_, at) => group(`id${at}`, [`name_${at}`])),
  );
  const page = await open(workspace);
  await shows(page.getByRole("status"), "5,000 findings");
  await page.getByRole("button", { name: "Show more (4,950 left)" }).click();
  expect(await page.locator(".card").count()).toBe(100);
  await page.getByRole("searchbox").fill("name_4999");
  await shows(page.locator(".message"), "name_4999");
});

it("shows hostile text as text, and its policy blocks any other script", async () => {
  const workspace = ledgerWorkspace();
  const finding = group("a", [HOSTILE], { message: HOSTILE, rule: HOSTILE, path: HOSTILE, evidence: [cite(HOSTILE)] });
  const pages = { search: pageOutcome("search", "failed", { path: HOSTILE, error: HOSTILE }) };
  publish(workspace, runOf(0, [finding, group("b")]), {
    pages,
    notes: [{ message: HOSTILE }],
    mode: "model",
    model: HOSTILE,
  });
  const page = await open(workspace);
  await shows(page.locator("#list"), "</script><script>window.ran = 1</script> <img src=x");
  expect(await page.locator('img, a:not([href^="#"], [href^="https://github.com/acme/"])').count()).toBe(0);
  expect(await page.evaluate(() => window.ran)).toBeUndefined();

  const file = writeOverview(workspace);
  fs.appendFileSync(file, "<script>window.ran = 1</script>");
  await page.reload();
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  await expect.poll(() => page.complaints.join()).toContain("Content Security Policy");
  page.complaints.length = 0;
});

it("keeps findings and coverage when runs are cleaned up or unreadable", async () => {
  const workspace = twoWeeks();
  fs.rmSync(workspace.paths.artifacts, { recursive: true });
  writeTree(workspace.paths.runs, { "old/metadata.json": "{}", "20260701T000000.000000Z/metadata.json": "{}" });
  const page = await open(workspace);
  await shows(page.getByRole("status"), "3 findings");
  expect(await page.locator("#coverage").textContent()).toContain("75%");
  expect(await page.locator(".problems").textContent()).toContain("1 stored run that this release cannot read");
});
