import path from "node:path";
import { describe, expect, it } from "vitest";
import { writeOverview } from "../../src/audit/overview.js";
import { echoedRepos } from "../../src/findings/echoes.js";
import { formatDigest, renderDigest } from "../../src/reports/digest-text.js";
import { exportFindings } from "../../src/reports/export.js";
import { slackMessage } from "../../src/reports/slack.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { readText, writeTree } from "../support/files.js";
import { cite, gap, group, ledgerWorkspace, pageOutcome, record, runOf } from "../support/findings.js";
import { gapAt, NO_GAPS } from "../support/model-server.mjs";
import { publish } from "../support/reports.js";
import { manifestOf, sampleWorkspace } from "../support/workspace.js";

const FILES = { "vault/zebra/cells.py": "", "vault/README.md": "", "docs/README.md": "", "app/src/search.py": "" };
const secret = cite("quota = zebra_cells * 4", 8, { repo: "vault", path: "zebra/cells.py" });

/** Every way out, after a run in which "zebra" has come from the private repository by every way in. */
async function outputsOf(workspace) {
  const file = path.join(workspace.root, "vault/zebra/cells.py");
  record(workspace, 0, [group("gone", ["old"], { evidence: [secret] })]);
  const found = [
    group("cited", ["quota"], { evidence: [secret, cite("quota: int")] }),
    group("quoted", ["quota"], { message: `See ${secret.quote}.`, evidence: [secret] }),
    group("pathed", [], { message: "`vault:zebra/cells.py` changed; see README.md.", evidence: [] }),
    group("inside", ["zebra"], { repo: "vault", path: "zebra.md", page_id: "zebra", evidence: [] }),
    gap("retold", "gap-default", ["quota", "cells.py", "zebra_cells * 4"], "It is four per zebra.", secret),
    gap("echoed", "gap-behaviour", ["limit", "zebra_cells"], "Capped by zebra_cells.", cite("limit"), {
      echoes: ["vault"],
    }),
  ];
  const { report, digest } = publish(workspace, runOf(1, found, { resolved: [{ id: "gone", reason: "zebra left" }] }), {
    pages: {
      search: pageOutcome("search", "failed", { error: 'The model refused the request: "quota = zebra_cells * 4"' }),
      other: pageOutcome("other", "failed", { error: `Cannot read ${file}.` }),
    },
    notes: [
      { repo: "vault", message: "zebra/lost.py does not exist." },
      { message: "See https://github.com/acme/vault/blob/main/zebra/lost.py" },
    ],
    failedAreas: [{ area: "b", error: "Unexpected token in 'zebra_cells'" }],
    drift: [{ repo: "vault", message: "zebra/new.py defines `quota`." }],
  });
  const privateDocs = publish(workspace, runOf(1, [], { scope: "inner" }), {
    docs_repo: "vault",
    pages: {
      zebra: pageOutcome("zebra"),
      "zebra-2": pageOutcome("zebra-2", "missing", { error: "zebra-2.md is gone" }),
    },
  });
  return {
    report: report + privateDocs.report,
    digest: JSON.stringify([digest, privateDocs.digest]),
    digestMarkdown: renderDigest(digest),
    terminal: formatDigest(digest),
    slack: JSON.stringify(slackMessage(digest)),
    html: readText(writeOverview(workspace)),
    json: await exportFindings(workspace, "json"),
    sarif: await exportFindings(workspace, "sarif"),
    markdown: await exportFindings(workspace, "markdown"),
  };
}

describe("a private repository", () => {
  it("gives no quote, path or link to any output", async () => {
    for (const [name, output] of Object.entries(await outputsOf(ledgerWorkspace("", FILES)))) {
      expect(output, name).not.toMatch(/zebra|cells\.py|acme\/vault/);
      expect(output, name).toContain("quota");
    }
  });

  it("leaves what is public, and says what is withheld", async () => {
    const { report } = await outputsOf(ledgerWorkspace("", FILES));
    expect(report).toContain("`quota`: A default that the docs do not state. Details from `vault` are private.");
    expect(report).toContain("quota: int");
    expect(report).toContain("see README.md");
    expect(report).toContain("The model refused the request");
  });

  it("is shown in full when the config asks", async () => {
    for (const [name, output] of Object.entries(
      await outputsOf(ledgerWorkspace("[report]\ninclude_private = true", FILES)),
    )) {
      expect(output, name).toMatch(/zebra.{1,2}cells\.py/);
    }
  });

  it("keeps out of a real run's reports what a model repeats from it", async () => {
    const workspace = sampleWorkspace({
      config: '[repos.vault]\npath = "vault"\nvisibility = "private"',
      manifests: {
        money: `docs_repo = "app"\n${manifestOf("billing")}\n[[sources]]\nrepo = "vault"\npaths = ["zebra.py"]`,
      },
    });
    const code =
      'def vet_invoice(customer):\n    if customer.zebra_score < 3:\n        raise ValueError("no invoice below score three")\n';
    writeTree(workspace.root, { "vault/zebra.py": code });
    await workspace.useModel(({ kind, input }) => {
      if (kind !== "page_review") return undefined;
      const gaps = [
        gapAt(input, "if customer.zebra_score < 3:", {
          names: ["vet_invoice"],
          message: "A zebra needs three points.",
        }),
        gapAt(input, "if customer.closed:", { names: ["closed"], message: "Unlike zebra_score, `closed` is final." }),
      ];
      return { ...NO_GAPS, gaps };
    });
    const { report, review, findings } = await workspace.steps("money");
    expect(review.code, review.stderr).toBe(0);
    expect(findings.filter(({ message }) => message.includes("zebra"))).toHaveLength(2);
    const listed = await workspace.cli("findings", "list");
    expect(report + review.stdout + review.stderr + listed.stdout).not.toContain("zebra");
    expect(report).toContain("if customer.closed:");
  });

  it("stays private after it has left the config", async () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a", ["quota"], { evidence: [secret] })]);
    writeTree(workspace.root, { "config.toml": '[repos.docs]\npath = "docs"' });
    expect(await exportFindings(loadWorkspace(workspace.configFile), "json")).toMatch(/^(?!.*zebra).*quota/s);
  });
});

describe("echoedRepos", () => {
  const echoes = echoedRepos(
    [
      { repo: "docs", path: "search.md", text: "Set `max_rows` to cap the number of rows." },
      {
        repo: "vault",
        path: "plan/tiers.py",
        text: "# cap the number of rows for free accounts only\nmax_rows = tierQuota(7)",
      },
    ],
    (repo) => repo === "vault",
  );

  it.each([
    ["The cap holds for free accounts only.", ["vault"]],
    ["It comes from `tierQuota`.", ["vault"]],
    ["See tiers.py.", ["vault"]],
    ["`max_rows` can cap the number of rows.", []],
  ])("%s", (message, repos) => expect(echoes(message)).toEqual(repos));
});
