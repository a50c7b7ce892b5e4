// Has the configured model review eight pages as they stood before maintainers filled their gaps, and prints its
// findings beside those gaps, for labelling. Needs OPENAI_API_KEY or OPENAI_BASE_URL, so `npm run bench` leaves it out.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { parse, stringify } from "smol-toml";
import { BIN, cloneOf, git, scratchFolder } from "./support.mjs";

const PAGES = { lancedb: 4, fastify: 2, goreleaser: 2 };

const scratch = scratchFolder();
const here = (name) => path.join(import.meta.dirname, "gaps", name);
const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), "utf8"));

if (!process.env.OPENAI_API_KEY && !process.env.OPENAI_BASE_URL)
  throw new Error("Set OPENAI_API_KEY or OPENAI_BASE_URL.");
const pages = Object.entries(PAGES).flatMap(([project, count]) => pagesWithMostGaps(project).slice(0, count));
for (const result of await Promise.all(pages.map(review))) console.log(JSON.stringify(result));

/** Each page once, at the commit where it had the most known gaps. */
function pagesWithMostGaps(project) {
  const byCommit = new Map();
  for (const line of fs
    .readFileSync(here(`${project}.jsonl`), "utf8")
    .trim()
    .split("\n")) {
    const gap = JSON.parse(line);
    const key = JSON.stringify([gap.page_path, gap.repos]);
    byCommit.set(key, [...(byCommit.get(key) ?? []), gap]);
  }
  const ranked = [...byCommit.values()].sort((a, b) => b.length - a.length);
  return ranked.filter((gaps) => gaps === ranked.find(([other]) => other.page_path === gaps[0].page_path));
}

async function review(known) {
  const [{ area, page_id, page_path, repos }] = known;
  const cwd = workspaceOf(known[0]);
  const cli = async (...args) =>
    JSON.parse((await promisify(execFile)(process.execPath, [BIN, ...args], { cwd })).stdout);
  // The whole area is prepared, since its other pages decide which names belong to this one.
  const { run_id, run_dir } = await cli("prepare", "--area", area);
  const metadata = { ...readJson(run_dir, "metadata.json"), selected_pages: [page_id] };
  fs.writeFileSync(path.join(run_dir, "metadata.json"), JSON.stringify(metadata));
  await cli("review", "--run-id", run_id);
  const { gaps, candidates } = readJson(run_dir, `llm_outputs/${page_id}.candidate_gaps.json`);
  return {
    page: page_path,
    repos,
    known: known.map(({ id, gap }) => ({ id, gap })),
    findings: readJson(run_dir, "findings.json").findings,
    dropped: gaps.filter(({ status }) => status === "dropped"),
    rejected: candidates.filter(({ verdict }) => verdict === "reject"),
  };
}

function workspaceOf({ area, manifest, repos }) {
  const root = fs.mkdtempSync(path.join(scratch, "workspace-"));
  const text = manifest.includes(":")
    ? git(cloneOf("docs"), "show", manifest)
    : fs.readFileSync(here(manifest), "utf8");
  const names = [parse(text).docs_repo, ...parse(text).sources.map(({ repo }) => repo)];
  for (const [name, commit] of Object.entries(repos)) {
    git(root, "clone", "--quiet", "--shared", "--no-checkout", cloneOf(name), name);
    git(path.join(root, name), "checkout", "--quiet", commit);
  }
  const config = {
    repos: Object.fromEntries(names.map((name) => [name, { path: name }])),
    paths: { manifests_dir: "." },
  };
  fs.writeFileSync(path.join(root, "config.toml"), stringify(config));
  fs.writeFileSync(path.join(root, `${area}.toml`), text);
  return root;
}
