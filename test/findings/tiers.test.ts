import { describe, expect, it } from "vitest";
import { listEntries } from "../../src/findings/filter.js";
import { readEntries } from "../../src/findings/ledger.js";
import { ranked } from "../../src/findings/rank.js";
import { dismiss, reopen, setFixBranch } from "../../src/findings/triage.js";
import { formatDigest, hasNewFindings, renderDigest } from "../../src/reports/digest-text.js";
import { exportFindings } from "../../src/reports/export.js";
import { formatGithub } from "../../src/reports/github.js";
import { formatEntry, formatList } from "../../src/reports/ledger-text.js";
import { slackMessage } from "../../src/reports/slack.js";
import { cite, gap, group, ledgerWorkspace, record, runOf } from "../support/findings.js";
import { publish } from "../support/reports.js";

const capped = (tier, fields = {}) =>
  gap("cap", "gap-constraint", ["limit"], "`limit` is capped at 100.", cite("if limit > 100:"), { tier, ...fields });

/** The weeks, from 0, in which one of these findings was announced. */
function announced(findings, workspace = ledgerWorkspace()) {
  return findings.flatMap((finding, week) => {
    const resolved = finding ? [] : readEntries(workspace).map(({ id }) => ({ id, reason: "Mended." }));
    const changes = record(workspace, week, finding ? [finding] : [], { resolved });
    const news = listEntries(workspace, { status: ["new", "reopened"] });
    expect(news.length).toBe(changes.new.length + changes.reopened.length);
    return news.length > 0 ? [week] : [];
  });
}

describe("a note", () => {
  const style = (tier, names = ["x"]) => group("a", names, { tier });

  it("is never announced: not when it is found, grows or comes back", () => {
    expect(announced([style("note"), style("note", ["x", "y"]), undefined, style("note")])).toEqual([]);
  });

  it("is announced when it first comes in a higher tier, and not again however a model wavers", () => {
    const workspace = ledgerWorkspace();
    const weeks = ["note", "list", "note", "wrong", "note", "list"].map((tier) => capped(tier));
    expect(announced(weeks, workspace)).toEqual([1]);
    expect(readEntries(workspace)).toMatchObject([{ tier: "wrong", status: "open" }]);
    expect(announced(["list", "note", "list"].map((tier) => style(tier)))).toEqual([0]);
  });

  it("is announced when what came back as a note rises", () => {
    expect(announced([capped("list"), undefined, capped("note"), capped("list")])).toEqual([0, 3]);
  });

  it.each(["wrong", "list", "note"])("does not announce a stored finding again when it gains the tier %s", (tier) => {
    for (const make of [capped, style]) expect(announced([make(undefined), make(tier), make("wrong")])).toEqual([0]);
  });

  it("keeps its dismissal when it rises, and is no news when a person reopens it", async () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [capped("note"), style("note")]);
    await dismiss(workspace, ["cap", "a"], "Minor");
    expect(record(workspace, 1, [capped("wrong")])).toMatchObject({ new: [], reopened: [] });
    expect(await reopen(workspace, ["a"])).toMatchObject([{ status: "open" }]);
  });
});

it("ranks user docs first, then by tier and severity, and notes last", () => {
  const inFile = (path, tier, severity) => ({ path, tier, severity });
  const inOrder = [
    inFile("docs/a.md", "wrong", "high"),
    inFile("docs/stored.md", undefined, "high"),
    { ...inFile("docs/changelog.md", "wrong", "low"), page_id: "a-feature" },
    inFile("src/history/log.ts", "list", "high"),
    inFile("README.md", "feature", "critical"),
    inFile("CHANGELOG.md", "wrong", "critical"),
    inFile("AGENTS.md", "wrong", "high"),
    inFile(".github/CONTRIBUTING.md", "wrong", "low"),
    inFile("docs/a.md", "note", "high"),
  ];
  const [first, second, ...rest] = inOrder;
  expect(ranked([...rest.toReversed(), first, second])).toEqual(inOrder);
});

describe("reports", () => {
  const wrong = capped("wrong", { severity: "low", path: "z.md", suggestion: "Say 100." });
  const note = group("minor", ["tiny_detail"], { tier: "note", severity: "high" });
  const plain = { color: false, columns: 200 };

  it("lead with what is wrong, give its suggestion, and fold notes away", async () => {
    const workspace = ledgerWorkspace();
    const { report, digest } = publish(workspace, runOf(0, [note, group("member", ["ef"], { tier: "list" }), wrong]));
    const markdown = await exportFindings(workspace, "markdown");
    const announcements = [formatDigest(digest, plain), renderDigest(digest), JSON.stringify(slackMessage(digest))];
    const list = formatList(listEntries(workspace, {}));
    for (const text of [report, markdown, list, ...announcements]) {
      expect(text).toMatch(/capped at 100.*Suggestion: Say 100\..*never mention `ef`/s);
      expect(text).toContain("1 note");
      expect(text.replace(/<details>.*<\/details>/s, "")).not.toContain("tiny_detail");
    }
    for (const text of [report, markdown]) expect(text).toMatch(/<details>.*tiny_detail.*<\/details>/s);
    expect(digest).toMatchObject({ findings: { new: 2, open: 0 }, notes: 1 });
    expect([hasNewFindings(digest, "high"), hasNewFindings(digest, "medium")]).toEqual([false, true]);
    expect(JSON.parse(await exportFindings(workspace, "json")).findings.map(({ tier }) => tier)).toEqual([
      "wrong",
      "list",
      "note",
    ]);
    expect(formatList(listEntries(workspace, { tier: ["note"] }), { unfold: true })).toContain("tiny_detail");
    expect(formatGithub([note, wrong])).toMatch(/^::notice .*Suggestion: Say 100\./);
  });

  it("withhold a suggestion and a replacement that come from private code", async () => {
    const workspace = ledgerWorkspace();
    const evidence = [cite("if limit > 100:", 1, { repo: "vault" })];
    record(workspace, 0, [
      capped("wrong", { evidence, suggestion: "SECRET", replacement: { from: "1", to: "SECRET" } }),
    ]);
    expect(await exportFindings(workspace, "json")).not.toContain("SECRET");
  });

  it("tell retired from resolved, and say why a finding stays open and where its fix is", async () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("gone", ["a"]), group("unseen", ["b"])]);
    await setFixBranch(workspace, ["unseen"], "docs-audit/fix");
    const resolved = [
      { id: "gone", reason: "its page was removed.", outcome: "retired" },
      { id: "unseen", reason: "`lib` is not checked out.", outcome: "open" },
    ];
    const { report, digest } = publish(workspace, runOf(1, [], { resolved }));
    expect(digest).toMatchObject({ findings: { open: 1, resolved: 0 }, retired: 1 });
    expect(report).toMatch(
      /1 still open, 1 retired.*`lib` is not checked out\. A fix is on the branch `docs-audit\/fix`.*## Retired.*page was removed/s,
    );
    const [gone, unseen] = readEntries(workspace);
    expect(gone).toMatchObject({ status: "resolved", retired: true });
    expect(formatEntry(gone, plain)).not.toMatch(/resolved/i);
    expect(formatList([unseen])).toMatch(/not checked out.*docs-audit\/fix/s);

    const [again] = record(workspace, 2, [group("unseen", ["b"])]).open;
    expect([again.stays_open, again.fix_branch]).toEqual([undefined, "docs-audit/fix"]);
  });

  it("say in the terminal why a run reports more than check", () => {
    const { digest } = publish(ledgerWorkspace(), runOf(0, [wrong], { scope: "_checks-docs" }));
    expect(formatDigest(digest, plain)).toMatch(/more than "docs-audit check".*its code.*--level deep/);
  });
});
