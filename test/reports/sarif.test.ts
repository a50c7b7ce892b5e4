import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { toSarif } from "../../src/reports/sarif.js";
import { cite, group } from "../support/findings.js";
import { HOSTILE } from "../support/reports.js";

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
// One of the schema's patterns is not valid in Unicode mode.
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

function valid(findings, options) {
  const log = JSON.parse(toSarif(findings, options));
  validate(log);
  expect(validate.errors).toBeNull();
  return log;
}

it("has one empty run when there are no findings, which closes old alerts", () => {
  const log = valid([]);
  expect(log.runs).toMatchObject([{ results: [] }]);
  expect(validate({ ...log, version: "2" })).toBe(false);
});

it("gives what code scanning needs: rule, level, place, fingerprint and the code", () => {
  const evidence = [
    cite("x = 1", 4, { repo: "docs" }),
    cite("y = 2", 9, { url: "https://github.com/acme/app/blob/a/b#L9" }),
  ];
  const findings = [
    group("a", ["x"], { rule: "z-rule", severity: "low" }),
    group("b", ["x"], { severity: "critical", status: "new", evidence }),
  ];
  const [{ tool, results }] = valid(findings, {
    prefixOf: () => "site/",
    descriptions: new Map([["z-rule", "Z."]]),
  }).runs;
  expect(results[0]).toMatchObject({
    level: "error",
    baselineState: "new",
    message: { text: expect.stringContaining("[src/search.py:4](1), [app/src/search.py:9](https://github.com/") },
    locations: [{ physicalLocation: { artifactLocation: { uri: "site/search.md" }, region: { startLine: 3 } } }],
    relatedLocations: [{ id: 1, physicalLocation: { region: { snippet: { text: "x = 1" } } } }],
  });
  expect(results[0].partialFingerprints).toEqual({ "docsAudit/v1": "b" });
  expect(tool.driver.rules[results[1].ruleIndex]).toMatchObject({ id: "z-rule", shortDescription: { text: "Z." } });
});

it("gives each repository its own run, and says what it left out", () => {
  const { runs } = valid([group("a"), group("b", [], { repo: "vault", path: "", line: 0 })]);
  expect(runs.map((run) => [run.automationDetails.id, run.results.length])).toEqual([
    ["docs-audit/docs/", 1],
    ["docs-audit/vault/", 0],
  ]);
  expect(runs[1].invocations[0].toolExecutionNotifications[0].message.text).toContain(
    "1 finding in a private repository",
  );
});

it("stays valid, and makes no link or placeholder, with hostile text", () => {
  const [result] = valid([group("a", [HOSTILE], { message: HOSTILE, path: `c:${HOSTILE}`, line: 0, evidence: [] })])
    .runs[0].results;
  expect(result.message.text).toContain("\\[click\\](https");
  expect(result.message.text).toContain("{{0}}");
});

it("keeps each repository's category, whichever of them have findings", () => {
  for (const findings of [[], [group("a")], [group("a"), group("b", [], { repo: "site" })]]) {
    const { runs } = valid(findings, { repos: ["docs", "site"] });
    expect(runs.map((run) => run.automationDetails.id)).toEqual(["docs-audit/docs/", "docs-audit/site/"]);
    expect(runs.flatMap((run) => run.results)).toHaveLength(findings.length);
  }
});

it("keeps a note quiet, and gives a suggestion", () => {
  const [result] = valid([group("a", [], { tier: "note", severity: "high", suggestion: "Add [it]." })]).runs[0].results;
  expect(result).toMatchObject({ level: "note", properties: { tier: "note" } });
  expect(result.message.text).toContain("Suggestion: Add \\[it\\].");
});
