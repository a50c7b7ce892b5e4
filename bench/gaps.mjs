// Has the configured model review pages as they stood before maintainers filled their gaps. Prints one JSON line a
// page, with its findings beside those gaps, for labelling. Needs OPENAI_API_KEY or OPENAI_BASE_URL.
// Usage: node bench/gaps.mjs [--pages N] CASES.jsonl...   (N: only each file's pages with the most gaps)
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { parse, stringify } from "smol-toml";
import { openAudit } from "../dist/audit/context.js";
import { reviewOpening } from "../dist/audit/gaps/questions.js";
import { prepareStep } from "../dist/audit/prepare.js";
import { reviewPage } from "../dist/audit/review-page.js";
import { RunFolder } from "../dist/audit/run-folder.js";
import { groupBy, sum } from "../dist/common/collections.js";
import { firstQuestion, readRounds, sizeOfRound } from "../dist/inquiry/inquire.js";
import { jsonSchemaOf } from "../dist/model/question.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { cloneOf, git, scratchFolder, target } from "./support.mjs";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { pages: { type: "string" } } });
const NOT_TEXT = ["png", "jpg", "gif", "mp4", "webp", "pdf", "parquet", "tar.gz"].map((ending) => `!*.${ending}`);
const scratch = scratchFolder();
const runs = new Map();

const reviews = [];
for (const known of positionals.flatMap(pagesOf)) {
  const key = JSON.stringify([known[0].manifest, known[0].repos]);
  if (!runs.has(key)) runs.set(key, await prepare(known[0]));
  reviews.push(review(runs.get(key), known));
}
const pages = await Promise.all(reviews);
for (const page of pages) console.log(JSON.stringify(page));
target("kB of distinct text a page", sum(pages, ({ read }) => read) / pages.length / 1000, { atMost: 50 });
target("kB sent a page", sum(pages, ({ sent }) => sent) / pages.length / 1000, { atMost: 120 });

function pagesOf(file) {
  const lines = fs.readFileSync(file, "utf8").trim().split("\n");
  const gaps = lines.map((line) => ({ ...JSON.parse(line), folder: path.dirname(file) }));
  const all = [...groupBy(gaps, (gap) => JSON.stringify([gap.page_path, gap.repos])).values()];
  return all.sort((a, b) => b.length - a.length).slice(0, values.pages && Number(values.pages));
}

/** The whole area is prepared, since its other pages decide which leads belong to this one. */
async function prepare({ area, manifest, repos, folder }) {
  const root = fs.mkdtempSync(path.join(scratch, "workspace-"));
  const text = manifest.includes(":")
    ? git(cloneOf("docs"), "show", manifest)
    : fs.readFileSync(path.join(folder, manifest), "utf8");
  const names = [parse(text).docs_repo, ...parse(text).sources.flatMap(({ repo }) => repo ?? [])];
  for (const [name, commit] of Object.entries(repos)) {
    git(root, "clone", "--quiet", "--shared", "--no-checkout", cloneOf(name), name);
    git(path.join(root, name), "sparse-checkout", "set", "--no-cone", "/*", ...NOT_TEXT);
    git(path.join(root, name), "checkout", "--quiet", commit);
  }
  const config = {
    repos: Object.fromEntries(names.map((name) => [name, { path: name }])),
    model: { timeout_minutes: 120 },
  };
  fs.writeFileSync(path.join(root, "config.toml"), stringify(config));
  fs.mkdirSync(path.join(root, "manifests"));
  fs.writeFileSync(path.join(root, "manifests", `${area}.toml`), text);
  const workspace = loadWorkspace(path.join(root, "config.toml"));
  const { run_id: runId, audit_id: auditId } = await prepareStep(workspace, area, {});
  return { workspace, runId, audit: openAudit(workspace, auditId) };
}

async function review({ workspace, runId, audit }, known) {
  const [{ page_id: pageId, page_path: page, repos }] = known;
  // As in an audit, a malformed answer is asked for again.
  await reviewPage(audit, runId, pageId).catch(() => reviewPage(audit, runId, pageId));
  const folder = RunFolder.pending(workspace, runId);
  const cost = { read: 0, sent: 0, rounds: 0 };
  for (const [index, request] of folder.requests(pageId).entries()) {
    const first = firstQuestion(workspace, reviewOpening(workspace, request));
    let bytes = Buffer.byteLength(first.instructions + first.input + JSON.stringify(jsonSchemaOf(first)));
    cost.sent += bytes;
    for (const round of readRounds(folder.roundsFile(pageId, index))) {
      bytes += sizeOfRound(round);
      cost.sent += bytes;
      cost.rounds++;
    }
    cost.read += bytes;
  }
  const { gaps } = JSON.parse(fs.readFileSync(folder.file("llm_outputs", `${pageId}.candidate_gaps.json`), "utf8"));
  return {
    page,
    repos,
    ...cost,
    known: known.map(({ id, gap }) => ({ id, gap })),
    findings: folder.review(pageId).findings,
    dropped: gaps.filter(({ status }) => status === "dropped"),
  };
}
