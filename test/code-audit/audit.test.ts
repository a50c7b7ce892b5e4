import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { estimateCode } from "../../src/code-audit/dry-run.js";
import { codeKind } from "../../src/code-audit/job.js";
import { printoutOf } from "../../src/code-audit/printout.js";
import { importSarif } from "../../src/code-audit/sarif-import.js";
import { readEntries } from "../../src/findings/ledger.js";
import { dismiss } from "../../src/findings/triage.js";
import { runJobHere } from "../../src/jobs/run-here.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { commit, git, tempTree, writeTree } from "../support/files.js";
import { startModelServer } from "../support/model-server.mjs";

const SHOP = 'import os\n\n\ndef export(name):\n    os.system("tar cf " + name)\n';
const SPARE = "def _spare():\n    pass\n";
const INJECTION = {
  ...{ path: "shop.py", line: 1, quote: 'os.system("tar cf " + name)', severity: "high", effort: "small" },
  ...{ message: "`name` reaches a shell", failure: "A name with `;` runs a command", suggestion: "Pass a list" },
};

/** A repository and a workspace that watches it. `faults` says, by side, what the model claims. */
async function setUp(files, config = "") {
  const top = tempTree({ "audit/config.toml": `${config}\n[repos.app]\npath = "../app"\n` });
  const root = path.join(top, "app");
  commit(root, files);
  const script = { faults: {}, verdict: "holds", status: undefined };
  const model = await startModelServer(({ kind, input, body }) => {
    if (script.status) return { status: script.status, body: { error: { message: "No." } } };
    if (kind === "refutation")
      return { verdicts: input.claims.map(({ id }) => ({ id, verdict: script.verdict, reason: "So." })) };
    const side = /Your side is (?:the )?(\w+)/.exec(body.messages[0].content)[1];
    return { faults: script.faults[side] ?? [], summary: side === "architecture" ? "A shop." : "" };
  });
  onTestFinished(model.close);
  const open = () => ({ ...loadWorkspace(path.join(top, "audit/config.toml")), env: { OPENAI_BASE_URL: model.url } });
  const repo = open().repos.get("app");
  const run = (request = {}, hasModel = false) => runJobHere(open(), codeKind, { repo, ...request }, { hasModel });
  return { top, root, repo, open, run, script, requests: model.requests };
}

const brief = ({ findings }) => findings.map(({ rule, path, line, status }) => `${rule} ${path}:${line} ${status}`);

describe("the ledger", () => {
  test("a finding is new once, stays dismissed, and is resolved only by an audit that looked", async () => {
    const { root, open, run } = await setUp({ "a.py": SPARE, "b.py": "def _other():\n    pass\n" });
    const first = await run();
    expect(brief(first)).toEqual(["unused-private a.py:1 new", "unused-private b.py:1 new"]);
    await dismiss(open(), [first.findings[1].id], "A hook.");
    commit(root, { "a.py": `\n${SPARE}` });
    const second = await run();
    expect([brief(second), second.dismissed]).toEqual([["unused-private a.py:2 open"], 1]);
    expect([first.scoring.domains.quality.score, second.scoring.domains.quality.score]).toEqual([8.3, 9.1]);
    expect(printoutOf(second, { format: "text", inner: "", prefix: "" }).sections[0].lines[0]).toContain(
      "quality +0.8",
    );

    commit(root, { "a.py": "" });
    expect((await run({ paths: ["b.py"] })).resolved).toBe(0);
    expect((await run({ domains: ["security"] })).resolved).toBe(0);
    expect((await run()).resolved).toBe(1);
  });

  test("a dismissal follows a renamed file, and a sparse checkout resolves nothing", async () => {
    const { root, open, run } = await setUp({ "a.py": SPARE, "far/b.py": "def _other():\n    pass\n" });
    await dismiss(open(), [(await run()).findings[0].id], "A hook.");
    git(root, "mv", "a.py", "c.py");
    commit(root);
    git(root, "sparse-checkout", "set", "near");
    const result = await run();
    expect([brief(result), result.dismissed, result.resolved]).toEqual([["unused-private far/b.py:1 open"], 1, 0]);
  });

  test("a missing ignore file stays one finding until it is written", async () => {
    const { root, run } = await setUp({ "Cargo.toml": "[workspace]\n" });
    await run();
    expect(brief(await run())).toEqual(["gitignore-gap .gitignore:1 open"]);
    writeTree(root, { ".gitignore": "/target\n" });
    expect(await run()).toMatchObject({ findings: [], resolved: 1 });
  });
});

describe("with a model", () => {
  test("a security fault stays one when another domain speaks for it", async () => {
    const { run, script } = await setUp({ "shop.py": SHOP });
    script.faults = { architecture: [INJECTION], security: [{ ...INJECTION, severity: "medium" }] };
    for (const status of ["new", "open"]) {
      const { findings, scoring } = await run({}, true);
      expect(findings).toMatchObject([{ domain: "security", tier: "wrong", status }]);
      expect(scoring.domains.security.score).toBe(7);
    }
  });

  test("architecture informs the others, twins are one finding, and unchanged code costs nothing", async () => {
    const { root, run, script, requests } = await setUp({ "shop.py": SHOP });
    script.faults = {
      security: [INJECTION, { ...INJECTION, quote: "eval(name)" }],
      correctness: [{ ...INJECTION, severity: "low" }],
      architecture: [INJECTION],
    };
    const first = await run({}, true);
    expect(first.findings).toMatchObject([
      { rule: "security", domain: "security", line: 5, severity: "high", effort: "small", status: "new" },
    ]);
    expect([first.dropped, first.scoring.domains.security]).toEqual([1, { score: 7, read: 1 }]);
    const [opening, ...others] = requests.filter(({ kind }) => kind === "code_review");
    expect(opening.input.map.folders).toEqual(["/ 1 files, 6 lines"]);
    expect(new Set(others.map(({ input }) => input.architecture))).toEqual(new Set(["A shop."]));

    requests.length = 0;
    expect(brief(await run({}, true))).toEqual(["security shop.py:5 open"]);
    expect(requests).toEqual([]);
    commit(root, { "cart.py": "def total():\n    return 1\n" });
    await run({}, true);
    expect(requests.map(({ input }) => input.code.includes("os.system"))).toEqual(Array(7).fill(false));
  });

  test("a model's finding is resolved only after a model has read the change", async () => {
    const { root, open, run, script } = await setUp({ "shop.py": SHOP });
    const security = { domains: ["security"] };
    script.faults = { security: [INJECTION] };
    await run(security, true);
    script.faults = {};
    commit(root, { "shop.py": SHOP.replace("(name):", "(name):\n    log(name)") });
    expect(brief(await run(security, true))).toEqual(["security shop.py:6 open"]);
    commit(root, { "shop.py": "def export(name):\n    pack(name)\n" });
    await run(security);
    expect(readEntries(open())).toMatchObject([{ status: "open", stays_open: expect.stringContaining("no model") }]);
    expect(await run(security, true)).toMatchObject({ findings: [], resolved: 1 });
  });

  test("a guard that is added elsewhere resolves it too, and a refuted claim is never shown", async () => {
    const { root, run, script } = await setUp({ "shop.py": SHOP });
    script.faults = { security: [INJECTION] };
    await run({ domains: ["security"] }, true);
    Object.assign(script, { faults: { correctness: [INJECTION] }, verdict: "false" });
    commit(root, { "shop.py": SHOP.replace("(name):", "(name):\n    name = quote(name)") });
    expect(await run({ domains: ["security", "quality"] }, true)).toMatchObject({
      findings: [],
      resolved: 1,
      dropped: 1,
    });
  });

  test("what an accepted record accepts is a note", async () => {
    const { run, script } = await setUp({
      ...{ "shop.py": SHOP, "a.py": "import b\n", "b.py": "import a\n" },
      "docs/adr/0001-shell.md":
        "# Shell\n\n## Status\n\nAccepted\n\n## Decision\n\nWe use the shell. a.py and b.py import each other.\n",
      "docs/adr/0002-draft.md": "# Draft\n\nStatus: proposed\n",
    });
    script.faults = {
      security: [
        { ...INJECTION, accepted_by: "docs/adr/0001-shell.md" },
        {
          ...INJECTION,
          quote: "def export(name):",
          message: "Anyone may export",
          failure: "Orders leak",
          accepted_by: "docs/adr/0002-draft.md",
        },
      ],
    };
    const { findings } = await run({ domains: ["architecture", "security"] }, true);
    expect(findings.map(({ rule, line, tier }) => `${rule} ${line} ${tier}`).sort()).toEqual([
      "import-cycle 1 note",
      "security 4 wrong",
      "security 5 note",
    ]);
  });

  test("the budget takes the likeliest files first, and what failed is owed", async () => {
    const filler = (name) => Array.from({ length: 70 }, (_, at) => `${name}_${at} = "tea and cake"\n`).join("");
    const config = '[code]\nmax_subjects = 1\ndomains = ["security"]\n[evidence]\nbundle_kb = 5';
    const { open, repo, run, script } = await setUp(
      { "a.py": filler("a"), "shop.py": `import subprocess\n${filler("b")}` },
      config,
    );
    expect(await estimateCode(open(), { repo })).toMatchObject([{ domain: "security", files: ["shop.py:1-71"] }]);
    script.status = 400;
    expect(await run({}, true)).toMatchObject({
      subjects: { failed: 1 },
      notChecked: [expect.stringContaining("failed on 1 subject")],
    });
    script.status = undefined;
    expect((await run({}, true)).scoring.domains.security.read).toBeCloseTo(0.5, 1);
    expect((await run({}, true)).scoring.domains.security.read).toBe(1);
  });

  test("it reads a language that the rules cannot, and they say so", async () => {
    const { run, requests } = await setUp({ "Shop.kt": "fun main() {}\n" });
    const rules = await run();
    expect([rules.notChecked, Object.keys(rules.scoring.domains)]).toEqual([
      ["The rules cannot parse 1 `.kt` file."],
      ["security", "structure"],
    ]);
    await run({ domains: ["quality"] }, true);
    expect(requests.map(({ input }) => input.code)).toEqual(["## Shop.kt\n1 fun main() {}"]);
  });

  test("a workspace adds a domain with a prompt file", async () => {
    const { top, run, requests } = await setUp({ "shop.py": SHOP, "db/up.sql": "drop table orders;\n" });
    writeTree(top, { "audit/prompts/code/schema.md": '---\nfiles: ["*.sql"]\n---\nYour side is the schema.\n' });
    await run({ domains: ["schema"] }, true);
    expect(requests.map(({ input }) => input.code)).toEqual(["## db/up.sql\n1 drop table orders;"]);
    writeTree(top, { "audit/prompts/code/schema.md": "---\nfiles: [*.sql]\n---\nYour side is the schema.\n" });
    await expect(run({ domains: ["schema"] }, true)).rejects.toThrow(/schema\.md:2: The front matter/);
    await expect(run({ domains: ["secruity"] })).rejects.toThrow('Did you mean "security"?');
  });
});

describe("--import", () => {
  const at = (uri, startLine = 5) => [{ physicalLocation: { artifactLocation: { uri }, region: { startLine } } }];
  const sarif = (results) =>
    JSON.stringify({
      runs: [
        {
          tool: { driver: { name: "Scan Tool", rules: [{ id: "S1", properties: { "security-severity": "9.1" } }] } },
          results,
        },
      ],
    });

  test("places results, and resolves them only when the same tool is imported again", async () => {
    const { top, repo, run } = await setUp({ "my shop.py": SHOP });
    const file = path.join(top, "scan.sarif");
    const message = { text: "Bad." };
    const results = [
      { ruleIndex: 0, message, locations: at("file:///home/ci/work/my%20shop.py") },
      { ruleId: "Q1", level: "note", message, locations: at(".\\my shop.py", 1) },
      { ruleId: "Q2", message, locations: at("my shop.py"), suppressions: [{ kind: "inSource" }] },
      { ruleId: "Q3", message, locations: at("../audit/config.toml") },
      "nonsense",
    ];
    fs.writeFileSync(file, sarif(results));
    const { imported, warnings } = importSarif(file, repo, "");
    expect(warnings).toEqual([
      expect.stringContaining("1 malformed result"),
      expect.stringContaining("1 result in no file"),
    ]);
    expect((await run({ imported })).findings).toMatchObject([
      { rule: "scan-tool/S1", path: "my shop.py", line: 5, severity: "critical", domain: "security" },
      { rule: "scan-tool/Q1", severity: "low", domain: "quality" },
    ]);
    expect((await run()).resolved).toBe(0);
    fs.writeFileSync(file, sarif(results.slice(0, 1)));
    expect((await run({ imported: importSarif(file, repo, "").imported })).resolved).toBe(1);
  });

  test.for([
    ["{", "is not JSON"],
    ["[]", "is not SARIF at its top level"],
    [sarif(undefined), "is not SARIF at runs[0].results"],
  ])("refuses %s", ([text, problem]) => {
    const root = tempTree({ "a.sarif": text });
    expect(() => importSarif(path.join(root, "a.sarif"), { name: "app", root }, "")).toThrow(problem);
  });
});
