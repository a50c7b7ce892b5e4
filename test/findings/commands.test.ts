import { describe, expect, it } from "vitest";
import { readEntries } from "../../src/findings/ledger.js";
import { cli, cliJson } from "../support/cli.js";
import { commit, readText } from "../support/files.js";
import { cite, group, ledgerWorkspace, record } from "../support/findings.js";

function withFindings() {
  const workspace = ledgerWorkspace();
  record(workspace, 0, [group("aa11", ["nprobes"], { severity: "high" }), group("aa22", ["gone"])]);
  record(workspace, 1, [group("bb33", ["ef"], { path: "guide/hnsw.md", page_id: "hnsw", severity: "low" })], {
    resolved: [{ id: "aa22", reason: "The code that it cited is gone." }],
  });
  const hidden = cite("region = pick_cell(7)", 4, { repo: "vault", path: "cells.py" });
  record(
    workspace,
    2,
    [group("cc44", ["region"], { rule: "stale-reference", page_id: undefined, evidence: [hidden] })],
    {
      scope: "_checks-docs",
    },
  );
  const run = (...args) => cli(args, { cwd: workspace.root });
  return { workspace, run, json: (...args) => cliJson(args, { cwd: workspace.root }) };
}

describe("findings", () => {
  it.each([
    ["", "aa11 cc44 bb33"],
    ["--status resolved new --area search", "aa22 bb33"],
    ["--status all --since 2026-01-12 --until 2026-01-12", "aa22 bb33"],
    ["--severity medium --area checks", "cc44"],
    ["--page guide/* --text EF", "bb33"],
    ["--page search --rule undocumented-option", "aa11"],
  ])("list %s", async (flags, ids) => {
    const { findings } = await withFindings().json("findings", "list", "--json", ...flags.split(" ").filter(Boolean));
    expect(findings.map(({ id }) => id).join(" ")).toBe(ids);
  });

  it("dismisses, shows and reopens by the start of an id", async () => {
    const { run, json } = withFindings();
    const dismissed = await run("findings", "dismiss", "aa1", "b", "--reason", "Internal", "--until", "2999-01-01");
    expect(dismissed.stdout).toMatch(/^aa11 is dismissed until 2999-01-01: .*\nbb33 is dismissed/);
    expect((await run("findings", "list")).stdout).toMatch(/stale-reference · new · cc44\n\n1 finding: 1 medium\.\n$/);
    const { stdout } = await run("findings", "show", "AA1");
    expect(stdout).toContain("│ nprobes: int = 20");
    expect(stdout).toMatch(/2026-01-05 {2}Found\.\n.* Dismissed\. Internal \(until 2999-01-01\)\./);
    expect((await json("findings", "reopen", "aa11", "--json")).findings).toMatchObject([{ status: "reopened" }]);
  });

  it("shows private code only when asked", async () => {
    const { json } = withFindings();
    expect(await json("findings", "show", "cc", "--json")).toMatchObject({ evidence: [], withheld: ["vault"] });
    expect((await json("findings", "show", "cc", "--json", "--include-private")).evidence[0].path).toBe("cells.py");
  });

  it.each([
    ["dismiss bb zz --reason x", /No finding's id starts with "zz"/],
    ["dismiss aa --reason x", /2 ids start with "aa", such as aa11 and aa22/],
    ["dismiss aa22 --reason x", /is resolved/],
    ["dismiss bb --reason x --until 2020-01-01", /not in the future/],
    ["dismiss bb --reason x --until 2999-02-30", /YYYY-MM-DD/],
    ["list --area serch", /Did you mean "search"/],
  ])("refuses %s and changes nothing", async (words, message) => {
    const { workspace, run } = withFindings();
    const before = readEntries(workspace);
    expect(await run("findings", ...words.split(" "))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
    expect(readEntries(workspace)).toEqual(before);
  });
});

describe("report", () => {
  it("fails on new findings only", async () => {
    const { run } = withFindings();
    const passed = await run("report", "--format", "markdown", "--fail-on", "high");
    expect(passed.code).toBe(0);
    expect(passed.stdout).toMatch(/2 new \(1 medium, 1 low\), 1 still open.*## New.*## Still open\n\n- \*\*high/s);
    expect((await run("report", "--format", "json", "--fail-on", "medium")).code).toBe(1);
  });

  it("gives SARIF paths from the root of the checkout", async () => {
    const { workspace, json } = withFindings();
    commit(workspace.root, { "docs/search.md": "# Search\n" });
    const { runs } = await json("report", "--format", "sarif");
    expect(runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri).toBe("docs/search.md");
  });

  it("keeps private code out of the usual HTML file, even when asked for it", async () => {
    const { run } = withFindings();
    const usual = (await run("report")).stdout.trim();
    const full = (await run("report", "--include-private")).stdout.trim();
    expect(readText(full)).toContain("pick_cell");
    expect(readText(usual)).not.toContain("pick_cell");
  });
});
