import fs from "node:fs";
import path from "node:path";
import { recordRun } from "../../src/findings/ledger.js";
import { planRefresh, writeRefreshed } from "../../src/setup/refresh.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { auditInProcess } from "./audits.mjs";
import { commit, git, readText, tempTree, writeTree } from "./files.js";
import { limitFinding, listingOf, pageOf, sourceOf } from "./things.mjs";

export const CONFIG = '[checks]\nlevel = "quick"\n[repos.app]\npath = "."\n';
export const listing = (name, fields = {}) =>
  listingOf({ id: name, page: `docs/${name}.md`, source: `src/${name}.py`, repo: "app", ...fields });

/** A repository that holds its own workspace. Its page has a finding by a rule, one by a check and one by a model. */
export function kettle(files = {}) {
  const root = path.join(tempTree(), "app");
  commit(root, {
    "config.toml": CONFIG,
    ".gitignore": "artifacts/\n",
    "manifests/guide.toml": listing("boil"),
    "docs/boil.md": pageOf("boil"),
    "src/boil.py": sourceOf("boil"),
    ...files,
  });
  const project = projectAt(root);
  const place = { repo: "app", path: "docs/boil.md", area: "guide", page_id: "boil" };
  project.store("guide", [limitFinding("boil", place, { repo: "app", path: "src/boil.py" })]);
  return project;
}

function projectAt(root) {
  const configFile = path.join(root, "config.toml");
  let runs = 0;
  return {
    root,
    workspace: () => loadWorkspace(configFile),
    read: (file) => readText(root, file),
    write: (files) => writeTree(root, files),
    remove: (file) => fs.rmSync(path.join(root, file), { recursive: true }),
    git: (...args) => git(root, ...args),
    commit: (files) => commit(root, files),
    entries: () => auditInProcess(configFile),

    /** Audits, and gives the entries of the three findings about boiling. */
    async audit() {
      const entries = await auditInProcess(configFile);
      const by = (rule) => entries.find((entry) => entry.rule === rule && entry.message.includes("boil"));
      return { rule: by("undocumented-name"), check: by("broken-link"), model: by("gap-constraint"), entries };
    },

    store(scope, found) {
      const run = { runId: `stored-${runs++}`, scope, at: new Date().toISOString(), found, resolved: [], repos: [] };
      recordRun(loadWorkspace(configFile), run);
    },

    /** `manifest refresh --write`. Gives what it said. */
    async refresh() {
      const lines = [];
      const { manifests } = await planRefresh(loadWorkspace(configFile), [], (line) => lines.push(line));
      for (const manifest of manifests) writeRefreshed(manifest);
      return lines.join("\n");
    },

    clone(...flags) {
      commit(root);
      git(root, "clone", "--quiet", ...flags, `file://${root}`, `${root}-clone`);
      return projectAt(`${root}-clone`);
    },
  };
}

/** An entry's status and its reason, in a line. */
export function fate({ status, retired, stays_open, history }) {
  const reason = status === "resolved" ? history.at(-1).note : stays_open;
  return [retired ? "retired" : status, reason].filter(Boolean).join(": ");
}
