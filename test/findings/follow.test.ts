import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { openAudit } from "../../src/audit/context.js";
import { finishAudit } from "../../src/audit/finish.js";
import { planAudit } from "../../src/audit/plan.js";
import { followSubjects } from "../../src/findings/follow.js";
import { readEntries } from "../../src/findings/ledger.js";
import { dismiss } from "../../src/findings/triage.js";
import { newAuditId } from "../../src/workspace/runs.js";
import { commit, readText } from "../support/files.js";
import { group, ledgerWorkspace, record } from "../support/findings.js";
import { CONFIG, fate, kettle, listing } from "../support/kettle.js";
import { limitFinding, pageOf, sourceOf } from "../support/things.mjs";

const CHILL = {
  "docs/chill.md": pageOf("chill"),
  "src/chill.py": sourceOf("chill"),
  "manifests/cold.toml": listing("chill"),
};

/** A project whose findings are all dismissed, and a check that they are still those, and at `place`. */
async function dismissed() {
  const project = kettle();
  const ids = (await project.entries()).map(({ id }) => id).sort();
  await dismiss(project.workspace(), ids, "Known");
  const expectAt = (entries, place) =>
    expect(entries.toSorted((a, b) => (a.id < b.id ? -1 : 1))).toMatchObject(
      ids.map((id) => ({ id, status: "dismissed", ...place })),
    );
  return { project, expectAt };
}

test("findings keep their ids and dismissals through a renamed page and source, before and after a refresh", async () => {
  const { project, expectAt } = await dismissed();
  project.git("mv", "docs/boil.md", "docs/boiling.md");
  project.git("mv", "src/boil.py", "src/heat.py");
  project.commit();
  expectAt(await project.entries(), { path: "docs/boiling.md" });
  await project.refresh();
  const { rule, model, entries } = await project.audit();
  expectAt(entries, { path: "docs/boiling.md" });
  expect([rule, model].map(({ evidence }) => evidence[0].path)).toEqual(["src/heat.py", "src/heat.py"]);
  expect(model.history.at(-1)).toMatchObject({ event: "moved", note: "From `docs/boil.md`." });
});

test.each(["in a shallow clone", "without git", "before it is staged", "with a stub left behind"])(
  "they follow a rename %s",
  async (how) => {
    const { project, expectAt } = await dismissed();
    fs.renameSync(path.join(project.root, "docs/boil.md"), path.join(project.root, "docs/boiling.md"));
    fs.renameSync(path.join(project.root, "src/boil.py"), path.join(project.root, "src/heat.py"));
    if (how === "before it is staged") await project.refresh();
    else project.write({ "manifests/guide.toml": listing("boil", { page: "docs/boiling.md", source: "src/heat.py" }) });
    if (how === "without git") project.remove(".git");
    if (how === "with a stub left behind")
      project.commit({ "docs/boil.md": "# Moved\n\nSee [boiling](boiling.md).\n" });
    const { model, entries } = await (how === "in a shallow clone" ? project.clone("--depth=1") : project).audit();
    expectAt(entries, { path: "docs/boiling.md" });
    if (how !== "with a stub left behind") expect(model.evidence[0].path).toBe("src/heat.py");
  },
);

test("a check's finding that was stored before subjects follows its page, and a new page at the old path gets its own", async () => {
  const { project, expectAt } = await dismissed();
  const file = "state/findings/_checks-app.json";
  project.write({
    [file]: JSON.stringify(JSON.parse(project.read(file)), (key, value) => (key === "subject" ? undefined : value)),
  });
  project.git("mv", "docs/boil.md", "docs/boiling.md");
  await project.refresh();
  expectAt(await project.entries(), { path: "docs/boiling.md" });
  project.commit({ "docs/boil.md": "# Again\n\n[More](boil-notes.md)\n" });
  for (const status of ["new", "open"]) {
    const entries = await project.entries();
    expect(entries.filter(({ path }) => path === "docs/boil.md")).toMatchObject([{ status }]);
    expectAt(entries.filter(({ path }) => path !== "docs/boil.md"));
  }
});

test("a fault of a whole page that is mended is not taken for the same fault of another page", () => {
  const workspace = ledgerWorkspace();
  const orphan = (id) => group(id, [], { rule: "orphan-page", path: `${id}.md`, subject: ["", "1"] });
  record(workspace, 0, [orphan("a")]);
  const changes = record(workspace, 1, [orphan("b")], { resolved: [{ id: "a", reason: "The check now passes." }] });
  expect(changes).toMatchObject({ new: [{ id: "b" }], resolved: [{ id: "a" }] });
});

test("they follow a renamed area, and a repository that is renamed and moved at once", async () => {
  const { project, expectAt } = await dismissed();
  fs.mkdirSync(path.join(project.root, "kettle"));
  project.git("mv", "docs", "src", "kettle");
  project.remove("manifests/guide.toml");
  project.commit({
    "config.toml": CONFIG.replace('app]\npath = "."', 'kettle]\npath = "kettle"'),
    "manifests/manual.toml": listing("boil", { repo: "kettle", id: "first" }),
  });
  expectAt(await project.entries(), { repo: "kettle", path: "docs/boil.md" });
  expect(fs.readdirSync(path.join(project.root, "state/findings"))).toEqual(["_checks-kettle.json", "manual.json"]);
});

test("a removed area's findings are retired and counted so, and a renamed one's are resolved by their fix", async () => {
  const project = kettle(CHILL);
  await project.audit();
  project.git("rm", "-q", ...Object.keys(CHILL));
  project.git("mv", "manifests/guide.toml", "manifests/manual.toml");
  project.commit({ "docs/boil.md": pageOf("boil", { documented: true }) });
  const audit = openAudit(project.workspace(), newAuditId());
  await planAudit(audit, { noLlm: true });
  expect(await finishAudit(audit, { failedAreas: [] })).toMatchObject({ retired: 1, findings: { resolved: 0 } });
  expect(readText(project.root, "artifacts/report.html")).not.toContain("Pages of cold");

  const { rule, entries } = await project.audit();
  expect(fate(rule)).toBe("resolved: The docs now mention these names.");
  expect(entries.filter(({ path }) => path === "docs/chill.md").map(fate)).toEqual([
    "retired: Retired: its page was removed.",
    "retired: Retired: its area was removed.",
  ]);
});

test("a deleted page's findings are retired, though the manifest still lists it", async () => {
  const project = kettle(CHILL);
  await project.audit();
  project.git("rm", "-q", "docs/boil.md");
  const { rule, check, model } = await project.audit();
  expect([rule, check, model].map(fate)).toEqual(Array(3).fill("retired: Retired: its page was removed."));
});

test("a disabled area's findings are no longer new, and a broken manifest retires nothing", async () => {
  const project = kettle(CHILL);
  await project.audit();
  project.write({ "config.toml": `enabled_areas = ["cold"]\n${CONFIG}` });
  expect(fate((await project.audit()).rule)).toBe("open: Its area `guide` is not enabled.");
  project.remove("manifests/guide.toml");
  project.write({ "manifests/renamed.toml": "[[pages" });
  expect((await project.audit()).entries.filter(({ retired }) => retired)).toEqual([]);
});

test("findings about code follow their file and repository, and are retired with either", async () => {
  const withLib = (name) => ({
    "config.toml": `${CONFIG}[repos.${name}]\npath = "../lib"\n`,
    "manifests/guide.toml": `docs_repo = "app"\n${listing("boil")}`,
  });
  const project = kettle(withLib("lib"));
  const lib = path.join(project.root, "../lib");
  commit(lib, { "pour.py": sourceOf("pour"), "chill.py": sourceOf("chill") });
  const inCode = (name) => limitFinding(name, { repo: "lib", path: `${name}.py` }, { repo: "lib", path: `${name}.py` });
  project.store("_code-lib", [inCode("pour"), inCode("chill")]);
  const follow = async () => {
    await followSubjects(project.workspace());
    return readEntries(project.workspace())
      .filter(({ scope }) => scope.startsWith("_code"))
      .map((entry) => `${entry.scope} ${entry.path} ${fate(entry)}`)
      .sort();
  };
  fs.renameSync(path.join(lib, "pour.py"), path.join(lib, "serve.py"));
  fs.rmSync(path.join(lib, "chill.py"));
  commit(lib);
  project.write(withLib("core"));
  expect(await follow()).toEqual([
    "_code-core chill.py retired: Retired: its file was removed.",
    "_code-core serve.py new",
  ]);
  project.write({ "config.toml": CONFIG });
  expect((await follow())[1]).toBe("_code-core serve.py retired: Retired: its repository was removed from the config.");
});

test("following loses and doubles nothing when it is killed at any write", async () => {
  const project = kettle(CHILL);
  const before = await project.entries();
  project.write({ "manifests/guide.toml": listing("chill"), "manifests/cold.toml": listing("boil") });
  project.commit();
  const rename = fs.renameSync;
  for (let writes = 0; writes < 4; writes++) {
    project.git("checkout", "--quiet", "state");
    let left = writes;
    const kill = vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
      if (left-- === 0) throw new Error("killed");
      rename(from, to);
    });
    await expect(followSubjects(project.workspace())).rejects.toThrow("killed");
    kill.mockRestore();
    expect(readEntries(project.workspace())).toHaveLength(before.length);
    await followSubjects(project.workspace());
    const moves = ({ history }) => history.filter(({ event }) => event === "moved").length;
    expect(readEntries(project.workspace(), "cold").map((entry) => [entry.path, moves(entry)])).toEqual(
      Array(2).fill(["docs/boil.md", 1]),
    );
    expect(readEntries(project.workspace(), "guide")).toMatchObject([{ path: "docs/chill.md" }]);
  }
});
