import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { audited, LID, replacing, scripted, stateOf, WARM } from "../fix/support.js";
import { cli } from "../support/cli.js";
import { startModelServer } from "../support/model-server.mjs";
import { processesOf, until } from "../support/temporal.mjs";
import { pageOf } from "../support/things.mjs";
import { background } from "./support.js";

const linking = (title, anchor = "rinsing-wel") =>
  `# ${title}\n\nSee [below](#${anchor}).\n\n## Rinsing well\n\nTwice.\n`;

async function withCommands(files, env = {}) {
  const project = await audited(files);
  onTestFinished(() => until(() => processesOf(project.root).length === 0));
  const start = (...args) => background(["fix", ...args], { cwd: project.root, env });
  const run = (...args) => cli(["fix", ...args], { cwd: project.root, env });
  const json = async (...args) => {
    const { code, stdout, stderr } = await run(...args, "--format", "json");
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return {
    ...project,
    start,
    run,
    json,
    branches: () => project.git("branch", "--format=%(refname:short)").split("\n"),
  };
}

test("killed while the model thinks and again while the tests run, fix resumes and doubles no edit", async () => {
  let isHeld = true;
  const answer = ({ rule }) =>
    rule === "bug" ? replacing(" < ", " <= ", "src/boil.py", 10) : replacing(LID, LID + WARM);
  const model = await startModelServer((request) => (isHeld ? new Promise(() => {}) : scripted(answer)(request)));
  onTestFinished(model.close);
  const project = await withCommands({ "README.md": linking("Kettle") }, { OPENAI_BASE_URL: model.url });
  const bug = { id: "c0de00000000", rule: "bug", severity: "high", origin: "model", message: "Off by one." };
  const place = { repo: "app", path: "src/boil.py", line: 10, names: [], evidence: [], domain: "correctness" };
  project.store("_code-app", [{ ...bug, ...place }]);
  const anchor = project.found.entries.find(({ rule }) => rule === "broken-anchor");
  const marker = path.join(project.root, "../tested");
  // The first run of the tests kills the command that started them.
  const verify = `test -e ${marker} || { touch ${marker}; kill -9 $PPID; }`;
  const args = [bug.id, anchor.id, project.found.rule.id, "--verify", verify, "--branch", "mended"];
  const before = stateOf(project.root);

  const first = project.start(...args);
  await until(() => model.requests.length === 2);
  await first.stop("SIGKILL");
  isHeld = false;
  expect(await project.start(...args).done).toMatchObject({
    signal: "SIGKILL",
    stderr: expect.stringContaining("Resuming"),
  });
  const asked = model.requests.length;

  const report = await project.json(...args);
  expect(model.requests).toHaveLength(asked);
  expect(report.fixes.map(({ status }) => status)).toEqual(["fixed", "fixed", "fixed"]);
  expect(project.branches()).toEqual(["main", "mended"]);
  expect(project.git("rev-list", "--count", "main..mended")).toBe("3");
  expect(project.show(report, "docs/boil.md")).toBe(pageOf("boil", { link: false, documented: true }));
  expect(project.show(report, "README.md")).toBe(linking("Kettle", "rinsing-well"));
  expect(stateOf(project.root)).toEqual(before);
});

test("of two runs at once only one mends, and a security page waits for a person", async () => {
  const project = await withCommands({
    "README.md": linking("Kettle"),
    "SECURITY.md": linking("Reporting"),
    "docs/safe.md": linking("Security notes"),
  });
  const reports = await Promise.all([project.json(), project.json()]);
  const [{ name }, ...more] = reports.flatMap(({ branches }) => branches);
  expect(more).toEqual([]);
  const changed = () => project.git("diff", "--name-only", "main", name).split("\n");
  expect(changed()).toEqual(["README.md"]);
  const idOf = (file) => reports[0].fixes.find((fix) => fix.path === file && fix.status === "waiting").id;

  const { stdout } = await project.run();
  expect(stdout).toContain("+See [below](#rinsing-well).");
  expect(stdout).toContain("docs-audit fix --approve ");

  await project.json("--approve", idOf("SECURITY.md"));
  const last = await project.json("--reject", idOf("docs/safe.md"));
  expect(last.fixes.find((fix) => fix.path === "docs/safe.md")).toMatchObject({ status: "declined" });
  expect(changed()).toEqual(["README.md", "SECURITY.md"]);
  expect(project.branches()).toEqual([name, "main"]);
  expect(await project.run("--approve", idOf("docs/safe.md"))).toMatchObject({ code: 2 });
  expect(await project.run(idOf("docs/safe.md"), "--branch", "main")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("already has the branch main"),
  });
});
