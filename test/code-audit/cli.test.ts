import path from "node:path";
import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { commit, git, readJson, tempTree, writeTree } from "../support/files.js";
import { auditWorkspace } from "../temporal/support.js";

const DROPPED = "try:\n    save(order)\nexcept Exception:\n    pass\n";

test("with no workspace it writes nothing to the checkout, and the ledger's commands still work", async () => {
  const root = tempTree();
  commit(root, { "shop/a.py": `${DROPPED}\n\n# The end.\n`, "b.py": "def _spare():\n    pass\n" });
  const env = { XDG_CACHE_HOME: tempTree() };
  const run = (...args) => cli(args, { cwd: root, env });

  const inFolder = await run("code", "shop", "--format", "json");
  const { findings, summary } = JSON.parse(inFolder.stdout);
  expect([inFolder.code, summary.mode, summary.comment_density]).toEqual([1, "rules", 0.2]);
  expect(findings).toMatchObject([
    { rule: "swallowed-error", path: "a.py", line: 3, domain: "quality", effort: "small" },
  ]);
  expect(git(root, "status", "--porcelain", "--ignored")).toBe("");

  expect((await run("findings", "dismiss", findings[0].id, "--reason", "Best effort.")).code).toBe(0);
  writeTree(root, { "shop/c.py": DROPPED });
  const since = await run("code", "--since", "HEAD", "--format", "github");
  expect(since.stdout.match(/file=[^,]+/g)).toEqual(["file=shop/c.py"]);

  const triage = await run("findings", "triage");
  expect([triage.code, triage.stderr]).toEqual([2, expect.stringContaining("needs a terminal")]);
});

test("with a model it runs as a workflow, and [code] puts it into the weekly digest", async () => {
  const workspace = auditWorkspace({ config: '[code]\ndomains = ["architecture", "quality"]' });
  const fault = {
    path: "src/billing.py",
    quote: "return customer",
    message: "No invoice is made",
    failure: "Nobody pays",
    severity: "high",
  };
  const model = await workspace.useModel(({ kind, input }) => {
    if (kind === "refutation") return { verdicts: [{ id: "1", verdict: "holds" }] };
    return kind === "code_review" ? { faults: input.map ? [] : [fault], summary: "A shop." } : undefined;
  });
  const asked = () => model.requests.map(({ kind }) => kind).filter((kind) => /^(code|refut)/.test(kind));

  const alone = await workspace.cli("code", workspace.repo);
  expect([alone.code, alone.stdout]).toEqual([1, expect.stringContaining("architecture 100%, quality 100%")]);
  expect(asked()).toEqual(["code_review", "code_review", "refutation"]);

  expect((await workspace.cli("code", workspace.repo)).stdout).toContain("0 new");
  expect(asked()).toHaveLength(3);

  commit(workspace.repo, { "src/order.py": DROPPED });
  expect((await workspace.cli("run")).code).toBe(0);
  const digest = readJson(workspace.root, path.join("artifacts/audits", workspace.audits()[0], "digest.json"));
  expect(digest.areas.find(({ area }) => area === "_code-app").findings).toMatchObject({ new: 1, open: 1 });
});
