import fc from "fast-check";
import { markdownToHtml } from "satteri";
import { describe, expect, it } from "vitest";
import { writeOverview } from "../../src/audit/overview.js";
import { buildDigest, digestSchema } from "../../src/reports/digest.js";
import { formatDigest, hasNewFindings, renderDigest } from "../../src/reports/digest-text.js";
import { formatGithub } from "../../src/reports/github.js";
import { findingsJson } from "../../src/reports/json.js";
import { formatMarkdown } from "../../src/reports/markdown.js";
import { prose } from "../../src/reports/markdown-text.js";
import { slackMessage } from "../../src/reports/slack.js";
import { formatText } from "../../src/reports/terminal.js";
import { readText } from "../support/files.js";
import { cite, group, ledgerWorkspace, metadataOf, pageOutcome, record, runOf, SHA } from "../support/findings.js";
import { HOSTILE, publish } from "../support/reports.js";

const usage = { calls: 2, input_tokens: 12_000, cached_tokens: 0, output_tokens: 500, cost: 0.25 };
const tagsOf = (markdown) => new Set(markdownToHtml(markdown).html.match(/(?<=<)[a-z]\w*/g));

function secondWeek() {
  const workspace = ledgerWorkspace();
  record(workspace, 0, [group("old", ["ef"], { severity: "high" }), group("done", ["metric"])]);
  const run = runOf(1, [group("fresh")], { resolved: [{ id: "done", reason: "The docs now mention these names." }] });
  const pages = {
    search: pageOutcome("search", "reviewed", { title: "Vector search", usage }),
    clean: pageOutcome("clean"),
    broken: pageOutcome("broken", "failed", { error: "The model timed out." }),
    late: pageOutcome("late", "deferred"),
    idle: pageOutcome("idle", "not_reviewed"),
  };
  const notes = [{ repo: "app", message: "app was not refreshed." }];
  return publish(workspace, run, { pages, notes, mode: "model", model: "m1", drift: [{ message: "faq.md is new." }] });
}

describe("report.md", () => {
  it("gives new, open and resolved findings in that order, and each page's result", () => {
    expect(secondWeek().report.replaceAll(SHA, "SHA")).toMatchInlineSnapshot(`
      "# Docs audit: search

      **1 new (1 medium), 1 still open, 1 resolved.** Mode: rules and the model m1. 2 pages reviewed, 1 not reviewed, 1 deferred, 1 failed. 12,500 tokens in 2 calls, $0.25.

      > **This report may be incomplete.**
      >
      > - Failed: \`broken.md\`. The model timed out.
      > - Deferred to the next audit by the token budget: \`late.md\`.
      > - app was not refreshed.

      ## New

      ### Vector search (\`search.md\`)

      - **medium** The docs never mention \`nprobes\`. ([line 3](https://github.com/acme/docs/blob/SHA/search.md?plain=1#L3) · undocumented-option · \`fresh\`)

        [\`app/src/search.py:10\`](https://github.com/acme/app/blob/SHA/src/search.py#L10)
        \`\`\`py
        nprobes: int = 20
        \`\`\`

      ## Still open

      - **high** The docs never mention \`ef\`. ([\`search.md:3\`](https://github.com/acme/docs/blob/SHA/search.md?plain=1#L3) · [code](https://github.com/acme/app/blob/SHA/src/search.py#L10) · \`old\`)

      ## Resolved

      - **medium** The docs never mention \`metric\`. The docs now mention these names. ([\`search.md:3\`](https://github.com/acme/docs/blob/SHA/search.md?plain=1#L3) · [code](https://github.com/acme/app/blob/SHA/src/search.py#L10) · \`done\`)

      ## Pages

      | Page | Result | Evidence seen | Tokens | Cost |
      | --- | --- | --: | --: | --: |
      | \`search.md\` | 2 findings | 30 of 40 | 12,500 | $0.25 |
      | \`clean.md\` | no gaps | 30 of 40 |  |  |
      | \`broken.md\` | failed | 30 of 40 |  |  |
      | \`late.md\` | deferred | 30 of 40 |  |  |

      Not reviewed in this run: \`idle.md\`.
      "
    `);
  });

  it("does not call a page clean that was compared with nothing, and neither does the HTML report", () => {
    const workspace = ledgerWorkspace();
    const pages = { faq: pageOutcome("faq", "up_to_date", { coverage: { relevant: 0, fitted: 0, reviewed: 0 } }) };
    expect(publish(workspace, runOf(0, []), { pages }).report).toContain("| `faq.md` | no code to compare |");
    expect(readText(writeOverview(workspace))).toContain(">no code to compare<");
  });

  it("is short when all is well", () => {
    expect(publish(ledgerWorkspace(), runOf(0, [])).report).toMatchInlineSnapshot(`
      "# Docs audit: search

      **Nothing new.** Mode: rules only, no model. 1 page reviewed.

      ## Pages

      | Page | Result |
      | --- | --- |
      | \`search.md\` | no gaps by the rules |
      "
    `);
  });
});

describe("the digest", () => {
  it("prints the news, then the problems, then the summary", () => {
    const { digest } = secondWeek();
    const root = digest.report.replace("/artifacts/report.html", "");
    expect(formatDigest(digest, { color: false, columns: 100 }).replaceAll(root, ".")).toMatchInlineSnapshot(`
      "search.md
        3  medium  The docs never mention \`nprobes\`.  undocumented-option · new · fresh
                   app/src/search.py:10  nprobes: int = 20

      Failed
        \`broken.md\`: The model timed out.

      Deferred by the token budget
        \`late.md\`

      Warnings
        app was not refreshed.

      Manifest drift
        faq.md is new.

      The audit is incomplete. 1 new (1 medium), 1 still open, 1 resolved.
        search  1 new  ./artifacts/runs/20260112T060000.000Z-search/report.md
      Mode: rules and the model m1. 2 pages reviewed, 1 not reviewed, 1 deferred, 1 failed. 12,500 tokens
      in 2 calls, $0.25.

      Report: ./artifacts/report.html (docs-audit report --open)
      "
    `);
    expect(renderDigest(digest)).toMatch(
      /## New.*## Failed.*## Deferred.*## Manifest drift.*`artifacts\/report.html`/s,
    );
  });

  it("does not spend its room on one fault or one warning", () => {
    const many = Array.from({ length: 20 }, (_, at) => group(`tbd${at}`, [], { rule: "placeholder" }));
    const notes = ["a.md", "guide/b.md", "c.md"].map((page) => ({ message: `No source bears on ${page}.` }));
    const { digest } = publish(ledgerWorkspace(), runOf(0, [...many, group("name", ["x"], { severity: "low" })]), {
      notes,
    });
    expect(digest.highlights.map(({ id }) => id)).toContain("name");
    expect(digest.warnings.first).toEqual(["No source bears on a.md. (And 2 more like it.)"]);
  });

  it("counts only new findings for --fail-on", () => {
    const { digest } = secondWeek();
    expect([hasNewFindings(digest, "high"), hasNewFindings(digest, "medium")]).toEqual([false, true]);
  });

  it("stays small, and spreads its highlights, however large the audit", () => {
    const workspace = ledgerWorkspace();
    const long = "x".repeat(3000);
    const runs = Array.from({ length: 70 }, (_, area) => {
      const scope = `area${area}`;
      const run = runOf(0, [], { scope });
      const ids = Array.from({ length: 50 }, (_, at) => `${scope}-${at}`);
      const pages = Object.fromEntries(ids.map((id) => [id, pageOutcome(id, "failed", { error: id + long })]));
      const history = [{ at: run.at, event: "new" }];
      const found = ids.map((id) => ({ ...group(id, [long]), status: "new", scope, history }));
      const metadata = metadataOf(run, pages, { notes: ids.map((id) => ({ message: id + long })) });
      return {
        metadata,
        changes: { new: found, reopened: [], open: [], resolved: [], dismissed: [] },
        reportPath: "report.md",
      };
    });
    const digest = buildDigest(workspace, { auditId: "1", mode: "model", runs, failedAreas: [], drift: [] });
    expect(digestSchema.parse(digest)).toMatchObject({
      complete: false,
      findings: { new: 3500 },
      failures: { total: 3500 },
    });
    expect(JSON.stringify(digest).length).toBeLessThan(64_000);
    expect(new Set(digest.highlights.map(({ id }) => id.split("-")[0])).size).toBe(10);
    expect(formatDigest(digest).split("\n").length).toBeLessThan(70);
    expect(slackMessage(digest).blocks.length).toBeLessThanOrEqual(50);
  });
});

describe("hostile text", () => {
  const finding = group("a", [HOSTILE], {
    message: HOSTILE,
    path: HOSTILE,
    evidence: [cite(HOSTILE, 1, { path: HOSTILE })],
  });
  const published = () =>
    publish(ledgerWorkspace(), runOf(0, [finding], { repos: [] }), {
      pages: {
        search: pageOutcome("search", "reviewed", { title: HOSTILE, path: `a\\|${HOSTILE}` }),
        other: pageOutcome("other", "failed", { error: HOSTILE }),
      },
      notes: [{ message: HOSTILE }],
      mode: "model",
      model: HOSTILE,
      failedAreas: [{ area: "b", error: HOSTILE }],
    });

  it("makes no markup, link or mention in Markdown", () => {
    const { report, digest } = published();
    for (const markdown of [report, renderDigest(digest), formatMarkdown([finding])]) {
      const { html } = markdownToHtml(markdown);
      expect(html).toContain("&lt;img src=x");
      expect(html).not.toMatch(/<(a|img|script|em)\b|<strong>bold|<h1>Heading/);
      expect(html.replace(/<code.*?<\/code>/gs, "")).not.toMatch(/@\w|#\d|https:|www\./);
    }
  });

  it("is only ever a paragraph of text and code, with nothing lost", () => {
    const piece = fc.constantFrom(
      ..."` `` \\ * _ [ ] ( ) <b> ! # - + 1. > ~ | &amp; $ a @a http://a.b www.a.b a@b.c".split(" "),
      " ",
      "\n",
    );
    const letters = (text) => text.replace(/[^ab1]/g, "");
    const property = fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const text = pieces.join("");
      expect([...tagsOf(prose(text))].filter((tag) => tag !== "p" && tag !== "code")).toEqual([]);
      const shown = markdownToHtml(prose(text))
        .html.replace(/<[^>]*>/g, "")
        .replaceAll("&amp;", "&");
      expect(letters(shown)).toBe(letters(text));
    });
    fc.assert(property, { seed: 5, numRuns: 3000 });
  });

  it("drives no terminal and forges no annotation", () => {
    const annotations = formatGithub([finding]);
    for (const output of [
      formatText([finding]),
      formatDigest(published().digest),
      findingsJson([finding]),
      annotations,
    ]) {
      expect(output).not.toMatch(/[^\P{Cc}\n]|\u202E|^\s*::error/mu);
    }
    expect(formatDigest(published().digest)).not.toContain("##[");
    expect(annotations).toMatch(/^::warning file=[^:,\n]+,line=3,title=undocumented-option::[^\n]+\n$/);
    expect(JSON.parse(findingsJson([finding])).findings).toEqual([finding]);
  });

  it("pings nobody on Slack", () => {
    const message = JSON.stringify(slackMessage(published().digest));
    expect(message).toContain("&lt;!channel&gt;");
    expect(message).not.toMatch(/@channel|<[!h]|mrkdwn/);
  });
});
