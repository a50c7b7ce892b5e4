// What the fault harness runs: for each command its files, its scripted model, and the outcome that no fault may change.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gapAt, quietModel } from "./model-server.mjs";

const AREAS = { north: ["upload", "search", "export"], south: ["billing", "refund", "report"] };
/** What the model looks up about a page before it answers, a round each. */
const ROUNDS = [(page) => ({ tool: "symbol", query: page }), () => ({ tool: "search", query: "at most" })];
const PAGES = Object.values(AREAS).flat();
const FAULT = {
  ...{
    axis: "correctness",
    path: "src/upload.py",
    line: 3,
    quote: "if len(items) < 4096:",
    also: [],
    severity: "high",
  },
  ...{ message: "The limit is the wrong way round.", failure: "Ten items are refused.", suggestion: "Turn it round." },
};

const pageOf = ({ input }) => /docs\/(\w+)\.md/.exec(JSON.stringify(input))[1];

/** `calls` is how many an undisturbed round makes. */
export const WORKLOADS = {
  run: {
    args: ["run"],
    calls: PAGES.length * (ROUNDS.length + 1),
    prepare: writeWorkspace,
    subjectOf: pageOf,
    answer(request, round) {
      const page = pageOf(request);
      if (ROUNDS[round]) return { lookups: [ROUNDS[round](page)] };
      return { ...quietModel(request), gaps: [gapAt(request.input, `${page} holds at most 4096 items`)] };
    },
    outcome: auditOutcome,
  },
  diff: job({
    args: ["diff", "../app", "--format", "json", "--fail-on", "critical"],
    calls: 4,
    prepare: reverseLimit,
    answer: () => ({ notes: [], faults: [FAULT], unverified: [], missing: [] }),
    outcome: async (round) => ({ findings: JSON.parse(await round.stdout).findings }),
  }),
  code: job({
    args: ["code", "../app", "--domain", "architecture", "--domain", "quality", "--fail-on", "critical"],
    calls: 8,
    prepare: reverseLimit,
    answer: () => ({ faults: [{ ...FAULT, effort: "small" }], summary: "Six functions." }),
    async outcome(round) {
      const { findings } = await round.command("findings", "list", "--json");
      return { ledger: findings.map(({ id, history }) => `${id} ${history.length}`).sort() };
    },
  }),
  scaffold: job({
    args: ["scaffold", "../app", "--write"],
    calls: 8,
    answer: () => ({ statements: [], questions: ["Why 4096?"] }),
    outcome(round) {
      git(round, "add", "--all");
      return { files: git(round, "diff", "--staged").split("\n") };
    },
  }),
  fix: job({
    args: ["fix"],
    calls: PAGES.length * 2,
    prepare: (round) => round.command("run", "--no-llm", "--no-refresh", "--json"),
    answer(request) {
      const page = pageOf(request);
      const last = `- \`${page}_place\`: where.\n`;
      const edits = [{ path: `docs/${page}.md`, line: 7, old: last, new: `${last}- \`${page}_delay\`: how late.\n` }];
      return { fixes: request.input.findings.map(({ id }) => ({ id, edits })) };
    },
    outcome: (round) => ({
      branches: [git(round, "branch").split("\n").length, git(round, "worktree", "list").split("\n").length],
      commits: git(round, "log", "--all", "--not", "main", "--format=%s", "--patch").split("\n"),
      status: git(round, "status", "--porcelain"),
    }),
  }),
};

/** A command on a git repository. Its model looks one thing up before each answer, and lets every claim stand. */
function job({ prepare, answer, ...rest }) {
  return {
    ...rest,
    async prepare(round) {
      writeWorkspace(round);
      git(round, "init", "--initial-branch", "main");
      git(round, "config", "user.name", "Test");
      git(round, "config", "user.email", "test@example.com");
      git(round, "add", "--all");
      git(round, "commit", "--message", "Start");
      await prepare?.(round);
    },
    subjectOf: ({ kind, body, input }) =>
      `${kind} ${createHash("sha1")
        .update(JSON.stringify([body.messages[0], input]))
        .digest("hex")
        .slice(0, 8)}`,
    answer(request, round) {
      if (round === 0) return { lookups: [{ tool: "search", query: "at most" }] };
      if (request.kind !== "refutation") return answer(request);
      return { verdicts: request.input.claims.map(({ id }) => ({ id, reason: "", verdict: "holds" })) };
    },
  };
}

function git({ root }, ...args) {
  return execFileSync("git", args, { cwd: path.join(root, "../app"), encoding: "utf8" }).trim();
}

function reverseLimit({ root }) {
  const file = path.join(root, "../app", FAULT.path);
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace("> 4096", "< 4096"));
}

async function auditOutcome(round, problems) {
  const list = (folder) => fs.readdirSync(path.join(round.root, folder)).sort();
  const read = (file) => JSON.parse(fs.readFileSync(path.join(round.root, file), "utf8"));
  const audits = list("artifacts/audits");
  const runs = audits.flatMap((audit) => Object.keys(AREAS).map((area) => `${audit}-${area}`));
  // A command killed after its audit had ended starts the next one, which finds nothing to ask.
  if (audits.length > 1 + round.restarts) problems.push("an audit too many");
  if (!audits.every((id) => list(`artifacts/audits/${id}`).includes("digest.json")))
    problems.push("an audit was dropped");
  if (list("artifacts/runs").join() !== runs.join()) problems.push("not every run was published exactly once");
  if (list("artifacts/pending").length > 0) problems.push("a run is still pending");
  if (problems.length > 0) return undefined;
  const { areas } = read("state/state.json");
  const { findings } = await round.command("findings", "list", "--json");
  return {
    findings: runs.slice(0, 2).flatMap((run) => read(`artifacts/runs/${run}/findings.json`).findings),
    ledger: findings.map(({ id, history }) => `${id} ${history.length}`).sort(),
    digest: read(`artifacts/audits/${audits[0]}/digest.json`).findings,
    state: Object.keys(AREAS).map((area) => [
      Object.entries(areas[area].page_fingerprints).sort(),
      JSON.stringify(areas[area].last_completed_run).includes(`${audits.at(-1)}-${area}`),
    ]),
  };
}

function writeWorkspace({ root }) {
  const top = path.dirname(root);
  const files = {
    "audit/config.toml": '[repos.app]\npath = "../app"\n[model]\nconcurrency = 3\ntimeout_minutes = 0.2\n',
  };
  for (const [area, pages] of Object.entries(AREAS)) {
    files[`audit/manifests/${area}.toml`] = pages
      .map(
        (id) =>
          `[[pages]]\nid = "${id}"\npath = "docs/${id}.md"\n[[sources]]\napplies_to = ["${id}"]\npaths = ["src/${id}.py"]\n`,
      )
      .join("");
    for (const id of pages) {
      files[`app/docs/${id}.md`] =
        `# ${id}\n\nCall \`${id}(items)\` to ${id} some items.\n\n- \`items\`: what.\n- \`${id}_user\`: who.\n- \`${id}_place\`: where.\n`;
      files[`app/src/${id}.py`] =
        `def ${id}(items, ${id}_user=None, ${id}_place=None, ${id}_delay=2):\n    """Run one ${id}."""\n    if len(items) > 4096:\n        raise ValueError("${id} holds at most 4096 items")\n`;
    }
  }
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(top, name)), { recursive: true });
    fs.writeFileSync(path.join(top, name), text);
  }
}
