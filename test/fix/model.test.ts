import { expect, test } from "vitest";
import { Copies } from "../../dist/fix/copies.js";
import { decide } from "../../dist/fix/publish.js";
import { requestOf } from "../../dist/fix/task.js";
import { changesBehaviour } from "../../src/fix/behaviour.js";
import { pageOf, sourceOf } from "../support/things.mjs";
import { audited, LID, replacing, WARM } from "./support.js";

const addWarm = (more = "") => replacing(LID, LID + WARM + more);
const addLimit = replacing("to boil water.", "to boil water, up to `boil_capacity()`.");

test("the model's edits for one page make one commit, and only what no rule can check gets a second look", async () => {
  const project = await audited();
  const report = await project.fixWith(({ rule }) => (rule === "gap-constraint" ? addLimit : addWarm()));
  expect(project.show(report, "docs/boil.md")).toBe(
    pageOf("boil", { link: false, documented: true }).replace(addLimit.edits[0].old, addLimit.edits[0].new),
  );
  expect(project.git("rev-list", "--count", `main..${report.branches[0].name}`)).toBe("1");
  expect(report.requests.map(({ kind, input }) => [kind, input.findings.length])).toEqual([
    ["edits", 2],
    ["edit_verdicts", 1],
  ]);
  expect(report.requests[0].input.code).toContain("boil_warm=False");
});

test.each([
  ["does not have this text", replacing("- `boil_cover`", WARM)],
  ["more than once", replacing("- `boil_", `${WARM}- \`boil_`)],
  ["not a file of this finding", replacing("boil_lid=True", "boil_lid=False", "../app/src/boil.py")],
  ["`steam_pressure`, which the code does not have", addWarm("\nIt needs `steam_pressure`.\n")],
  ["still does not mention `boil_warm`", replacing(LID, `${LID}<!-- boil_warm -->\n`)],
  ["raises broken-link", addWarm("\nSee [more](nowhere.md).\n")],
  ["raises wrong-default", replacing(LID, `${LID}- \`boil_warm\`: keeps it warm. Default: \`True\`.\n`)],
  ["raises undocumented-name", replacing(LID, WARM)],
  ["a script", addWarm("\n<script>go()</script>\n")],
  ["`<minutes>` outside code", addWarm("\nIt lasts <minutes>, as `<code>` says.\n")],
  ["silences", addWarm("\n<!-- docs-audit-disable broken-link -->\n")],
  ["which the project never does", addWarm("\nSee [more](https://kettle.example/warm).\n")],
  ["lines out of", replacing(pageOf("boil", { link: false }), WARM)],
])("an edit is undone, and the model is told: %s", async (objection, bad) => {
  const project = await audited();
  const report = await project.fixWith(({ last_try }) => (last_try ? addWarm() : bad), {
    ids: [project.found.rule.id],
  });
  expect(report.requests[1].input.findings[0].last_try.objection).toContain(objection);
  expect(project.show(report, "docs/boil.md")).toBe(pageOf("boil", { link: false, documented: true }));
});

test("an edit that breaks another page's link is undone after three tries, and its neighbour stays", async () => {
  const project = await audited({ "README.md": "# Kettle\n\n[Boil](docs/boil.md#how-to-boil)\n" });
  const report = await project.fixWith(({ rule }) =>
    rule === "gap-constraint" ? replacing("# How to boil", "# How to boil up to the capacity") : addWarm(),
  );
  expect(report.fixes.map(({ status, reason }) => [status, reason])).toEqual([
    ["fixed", undefined],
    ["undone", expect.stringContaining("raises broken-anchor in README.md")],
  ]);
  expect(project.show(report, "docs/boil.md")).toBe(pageOf("boil", { link: false, documented: true }));
});

test("declining, a refusal at the second look and a model that fails are three results", async () => {
  const project = await audited();
  const report = await project.fixWith(({ rule }) => (rule === "gap-constraint" ? addLimit : { reason: "Internal." }), {
    review: () => ({ accept: false, reason: "It is untrue." }),
  });
  expect(report.branches).toEqual([]);
  expect(report.fixes.map(({ status, reason }) => `${status}: ${reason}`)).toEqual([
    "declined: Internal.",
    "undone: A second look did not accept the edit. It is untrue.",
  ]);
  const failed = await (await audited()).fixWith(() => ({ edits: "none" }));
  expect(failed.fixes.map(({ status }) => status)).toEqual(["failed", "failed"]);
});

test("a name that the model leaves out on purpose does not hold up the others", async () => {
  const project = await audited({ "src/boil.py": sourceOf("boil").replace("):", "    boil_trace=False,\n):") });
  const answer = { ...addWarm(), left_out: ["boil_trace"], reason: "It is for tests." };
  const report = await project.fixWith(() => answer, { ids: [project.found.rule.id] });
  expect(report.fixes[0]).toMatchObject({ status: "fixed", reason: "Left out boil_trace: It is for tests." });
  expect(project.git("log", "-1", "--format=%b", report.branches[0].name)).toContain("Closes part of");
});

async function withCodeFinding(domain = "correctness") {
  const project = await audited();
  const place = { repo: "app", path: "src/boil.py", line: 10, names: [], evidence: [] };
  const finding = {
    id: "c0de00000000",
    rule: "bug",
    severity: "high",
    origin: "model",
    message: "Off by one.",
    domain,
  };
  project.store("_code-app", [{ ...finding, ...place }]);
  return project;
}
const comparing = (operator) => replacing(" < ", ` ${operator} `, "src/boil.py", 10);

test("code is fixed only by id, and its behaviour only with the user's tests", async () => {
  const project = await withCodeFinding();
  expect((await project.fix()).fixes.map(({ id }) => id)).not.toContain("c0de00000000");
  const ids = ["c0de"];
  const [untested] = (await project.fixWith(() => comparing(">"), { ids })).fixes;
  expect(untested).toMatchObject({ status: "skipped", reason: expect.stringContaining("--verify") });

  // The first answer is stored, so only the second try is asked for.
  const verify = "touch left-over; grep ' <= ' src/boil.py || { echo expected a full kettle; exit 1; }";
  const report = await project.fixWith(() => comparing("<="), { ids, verify });
  expect(report.requests[0].input.findings[0].last_try.output).toBe("expected a full kettle");
  expect(project.git("diff", "--name-only", "main", report.branches[0].name)).toBe("src/boil.py");
  expect(project.show(report, "src/boil.py")).toContain("boil_litres <= boil_capacity()");
});

test("an edit that fails the tests three times is undone", async () => {
  const project = await withCodeFinding();
  const count = `${project.root}-count`;
  const report = await project.fixWith(() => comparing(">"), { ids: ["c0de"], verify: `echo x >> ${count}; false` });
  expect(report).toMatchObject({ branches: [], fixes: [{ status: "undone" }] });
  expect(project.read("../app-count")).toBe("x\nx\nx\n");
});

test("a security finding is committed only once approved, and its commit does not describe the hole", async () => {
  const project = await withCodeFinding("security");
  const report = await project.fixWith(() => comparing("<="), { ids: ["c0de"], verify: "true" });
  expect(report).toMatchObject({ branches: [], fixes: [{ status: "waiting", patch: expect.stringContaining("<=") }] });
  const workspace = project.workspace();
  const approve = () => decide(workspace, report.jobId, [{ id: "c0de00000000", isApproved: true }]);
  await new Copies(workspace, requestOf(workspace, report.jobId)).during(() => approve().then(approve));
  expect(project.git("log", "--branches", "--not", "main", "--format=%B")).toBe(
    "Fix 1 finding in src/boil.py\n\nCloses c0de00000000 (bug)",
  );
});

test.each([
  ["a.py", 'def f():\n    """Old."""\n    return 1  # one\n', 'def f():\n    """New."""\n    return 1\n', false],
  ["a.ts", "/** Old. */\nf(1);\n", "// New.\nf( 1 );\n", false],
  ["a.py", "if a:\n    f()\n    g()\n", "if a:\n    f()\ng()\n", true],
  ["a.ts", 'f("// a");\n', 'f("// b");\n', true],
  ["a.go", "//go:build linux\n\npackage a\n", "//go:build unix\n\npackage a\n", true],
  ["ci.yml", "a: 1\n", "a: 2\n", true],
  [".gitignore", "", "dist/\n", false],
])("whether a change to %s can change behaviour (%#)", async (path, before, after, expected) => {
  expect(await changesBehaviour(path, before, after)).toBe(expected);
});
