import path from "node:path";
import { recordRun } from "../../src/findings/ledger.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { tempTree } from "./files.js";

export const SHA = "a".repeat(40);

/** A workspace over the folders `docs`, `app` and the private `vault`. `config` leads its config.toml. */
export function ledgerWorkspace(config = "", files = {}) {
  const repos = `[repos.docs]\npath = "docs"\n[repos.app]\npath = "app"\n[repos.vault]\npath = "vault"\nvisibility = "private"\n`;
  return loadWorkspace(path.join(tempTree({ "config.toml": `${config}\n${repos}`, ...files }), "config.toml"));
}

export const repoStatus = (repo, fields = {}) => ({
  repo,
  path: repo,
  branch: "main",
  sha_before: SHA,
  sha_after: SHA,
  remote: `https://github.com/acme/${repo}.git`,
  prefix: "",
  dirty: false,
  local_paths: [],
  refresh_requested: true,
  refresh_status: "refreshed",
  message: "",
  ...fields,
});

export const cite = (quote, line = 10, fields = {}) => ({ repo: "app", path: "src/search.py", line, quote, ...fields });

/** A rule's finding: a group of names. */
export const group = (id, names = ["nprobes"], fields = {}) => ({
  id,
  rule: "undocumented-option",
  severity: "medium",
  origin: "rule",
  message: `The docs never mention ${names.map((name) => `\`${name}\``).join(", ")}.`,
  repo: "docs",
  path: "search.md",
  line: 3,
  area: "search",
  page_id: "search",
  names,
  evidence: [cite(`${names[0]}: int = 20`)],
  ...fields,
});

/** A model's finding. */
export const gap = (id, rule, names, message, citation, fields = {}) =>
  group(id, names, { rule, origin: "model", message, evidence: [citation], ...fields });

/** The run of week `week`. */
export function runOf(week, found, { scope = "search", ...fields } = {}) {
  const at = new Date(Date.UTC(2026, 0, 5 + 7 * week, 6)).toISOString();
  const repos = ["docs", "app", "vault"].map((repo) => repoStatus(repo));
  return { runId: `${at.replace(/[-:]/g, "")}-${scope}`, scope, at, found, resolved: [], repos, ...fields };
}

export const record = (workspace, ...run) => recordRun(workspace, runOf(...run));

export const pageOutcome = (id, outcome = "reviewed", fields = {}) => ({
  title: id,
  path: `${id}.md`,
  why: outcome === "not_reviewed" ? "not_selected" : "changed",
  outcome,
  bundles: 1,
  coverage: { relevant: 40, fitted: 30, reviewed: 30 },
  ...fields,
});

/** The metadata of a published `run`. */
export function metadataOf(run, pages = { search: pageOutcome("search") }, fields = {}) {
  return {
    run_id: run.runId,
    audit_id: run.runId.split("-")[0],
    area: run.scope,
    docs_repo: "docs",
    status: "completed",
    mode: "rules",
    manifest: { name: run.scope, description: "", pages: Object.keys(pages) },
    refresh: run.repos,
    notes: [],
    page_fingerprints: {},
    rotation: { previous_index: 0, next_index: 0, rotation_extra_pages: 5 },
    selected_pages: Object.keys(pages),
    changed_pages: [],
    pages,
    created_at: run.at,
    prepared_at: run.at,
    completed_at: run.at,
    ...fields,
  };
}
