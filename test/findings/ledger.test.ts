import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { previewRun, readEntries, recordRun } from "../../src/findings/ledger.js";
import { dismiss, reopen } from "../../src/findings/triage.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { readText, writeTree } from "../support/files.js";
import { cite, gap, group, ledgerWorkspace, record, repoStatus, runOf, SHA } from "../support/findings.js";

/** The ids under each status that has any. */
const outline = ({ findings, ...changes }) =>
  Object.fromEntries(
    Object.entries(changes)
      .filter(([, entries]) => entries.length > 0)
      .map(([status, entries]) => [status, entries.map(({ id }) => id).join(" ")]),
  );

function filesOf(workspace) {
  const folder = path.join(workspace.paths.state, "findings");
  return Object.fromEntries(fs.readdirSync(folder).map((name) => [name, readText(folder, name)]));
}

const settled = (id) => ({ resolved: [{ id, reason: "The docs now mention these names." }] });
const inStorage = { scope: "storage" };

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe("a finding's life", () => {
  it("is new, open even when absent, resolved only with a reason, and reopened when it is back", () => {
    const workspace = ledgerWorkspace();
    expect(outline(record(workspace, 0, [group("a")]))).toEqual({ new: "a" });
    expect(outline(record(workspace, 1, []))).toEqual({ open: "a" });
    expect(readEntries(workspace)).toMatchObject([{ status: "open" }]);
    expect(outline(record(workspace, 2, [group("a")], settled("a")))).toEqual({ open: "a" });
    expect(outline(record(workspace, 3, [], settled("a")))).toEqual({ resolved: "a" });
    expect(outline(record(workspace, 4, [], settled("a")))).toEqual({});
    expect(outline(record(workspace, 5, [group("a")]))).toEqual({ reopened: "a" });
    expect(readEntries(workspace)[0].history.map(({ event }) => event)).toEqual(["new", "resolved", "reopened"]);
  });

  it("is news when a group gains a name, but not when it loses one or gets it back", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a", ["x", "y"])]);
    expect(record(workspace, 1, [group("a", ["x"])])).toMatchObject({ new: [], open: [{ names: ["x"] }] });
    expect(outline(record(workspace, 2, [group("a", ["y", "x"])]))).toEqual({ open: "a" });
    const [grown] = record(workspace, 3, [group("a", ["x", "z"], { evidence: [cite("x = 1"), cite("z = 2")] })]).new;
    expect([grown.history.at(-1).note, grown.evidence[0].quote]).toEqual(["Gained `z`.", "z = 2"]);
  });

  it("is new, not reopened, when a resolved group comes back with other names", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a", ["x"])]);
    record(workspace, 1, [], settled("a"));
    expect(outline(record(workspace, 2, [group("a", ["y"])]))).toEqual({ new: "a" });
  });

  it("follows a group to another page and area, and back", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a")]);
    record(workspace, 1, []);
    expect(outline(record(workspace, 1, [group("a", undefined, { path: "s3.md" })], inStorage))).toEqual({ open: "a" });
    expect(readEntries(workspace, "search")).toEqual([]);
    expect(readEntries(workspace)).toMatchObject([{ scope: "storage", path: "s3.md" }]);
    record(workspace, 2, [], inStorage);
    expect(outline(record(workspace, 3, [group("a")]))).toEqual({ open: "a" });
    expect(readEntries(workspace)).toMatchObject([{ scope: "search", path: "search.md" }]);
  });

  it("leaves a group that two areas report in one of them", () => {
    const workspace = ledgerWorkspace();
    const week = (number) => [
      record(workspace, number, [group("a")]),
      record(workspace, number, [group("a")], inStorage),
    ];
    expect(week(0).map(outline)).toEqual([{ new: "a" }, { open: "a" }]);
    week(1);
    const before = readEntries(workspace);
    expect(week(2).map(outline)).toEqual([{ open: "a" }, { open: "a" }]);
    expect(readEntries(workspace)).toEqual(before);
  });
});

describe("a dismissal", () => {
  async function dismissed(until) {
    vi.useFakeTimers({ toFake: ["Date"], now: new Date("2026-01-06") });
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a", ["x"])]);
    await dismiss(workspace, ["a"], "Internal", until);
    return workspace;
  }

  it("holds until its date, whatever the group does", async () => {
    const workspace = await dismissed("2026-01-26");
    expect(record(workspace, 1, [group("a", ["x", "y"])])).toMatchObject({ findings: [], dismissed: [{ id: "a" }] });
    expect(outline(record(workspace, 2, [group("a", ["x"])], inStorage))).toEqual({ dismissed: "a" });
    expect(outline(record(workspace, 3, [], inStorage))).toEqual({ reopened: "a" });
  });

  it("without a date outlasts a resolution, but does not cover a name that came later", async () => {
    const workspace = await dismissed();
    record(workspace, 1, [], settled("a"));
    expect(outline(record(workspace, 2, [group("a", ["x"])]))).toEqual({ dismissed: "a" });
    expect(outline(record(workspace, 3, [group("a", ["x", "y"])]))).toEqual({ reopened: "a" });
  });

  it("ends when a person reopens it", async () => {
    const workspace = await dismissed();
    await reopen(workspace, ["a"]);
    expect(outline(record(workspace, 1, [group("a", ["x"])]))).toEqual({ open: "a" });
  });
});

describe("[ignore]", () => {
  it("drops findings by rule, name and path, and keeps those that it covers only in part", () => {
    const workspace = ledgerWorkspace('[ignore]\nrules = ["gap-*"]\nnames = ["_*"]\npaths = ["old/", "**/*_pb2.py"]');
    const generated = cite("x", 1, { path: "src/api_pb2.py" });
    const changes = record(workspace, 0, [
      group("rule", ["x"], { rule: "gap-api" }),
      group("name", ["_x", "_y"]),
      group("page", ["x"], { path: "old/v1/a.md" }),
      group("source", ["x"], { evidence: [generated] }),
      group("part", ["_x", "y"], { evidence: [generated, cite("y")] }),
    ]);
    expect(changes.findings).toMatchObject([{ id: "part", names: ["y"] }]);
  });

  it("hides what the ledger has, and loses none of it", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a")]);
    writeTree(workspace.root, { "other.toml": `${readText(workspace.configFile)}[ignore]\nnames = ["nprobes"]` });
    const ignoring = loadWorkspace(path.join(workspace.root, "other.toml"));
    expect(outline(record(ignoring, 1, [group("a")]))).toEqual({});
    expect(readEntries(ignoring)).toEqual([]);
    expect(readEntries(workspace)).toMatchObject([{ id: "a", status: "open" }]);
  });
});

describe("the files", () => {
  it("gain one line in a week of new commits, new wording and another order", () => {
    const workspace = ledgerWorkspace();
    const said = (id, message) => gap(id, "gap-constraint", ["limit"], message, cite("if limit > 100:"));
    record(workspace, 0, [group("a"), said("b", "`limit` is capped at 100.")]);
    record(workspace, 1, []);
    const before = filesOf(workspace)["search.json"].split("\n");
    const repos = ["docs", "app"].map((repo) => repoStatus(repo, { sha_after: "b".repeat(40) }));
    record(workspace, 2, [said("c", "No more than 100 rows come back."), group("a")], { repos });
    const after = filesOf(workspace)["search.json"].split("\n");
    expect(after.toSpliced(4, 2)).toEqual(before.toSpliced(4, 1));

    record(workspace, 3, [group("a", undefined, { evidence: [cite("nprobes: int = 20", 55)] })], { repos });
    const [{ url, evidence }] = readEntries(workspace);
    expect(url).toContain(SHA);
    expect(evidence[0].url).toBe(`https://github.com/acme/app/blob/${"b".repeat(40)}/src/search.py#L55`);
  });

  it("are not read for a run that has nothing to do with them", () => {
    const workspace = ledgerWorkspace();
    for (const scope of ["one", "two", "three"]) record(workspace, 0, [group(scope)], { scope });
    const reads = vi.spyOn(fs, "readFileSync");
    record(workspace, 1, [group("two"), group("four")], { scope: "one" });
    const names = reads.mock.calls.map(([file]) => path.basename(String(file)));
    expect(names).toContain("two.json");
    expect(names).not.toContain("three.json");
  });

  it("are the truth when the index is stale or damaged", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a")]);
    const edited = filesOf(workspace)["search.json"].replace('"id": "a"', '"id": "b"');
    writeTree(workspace.paths.state, { "findings/search.json": edited });
    expect(outline(previewRun(workspace, runOf(1, [group("b")], inStorage)))).toEqual({ open: "b" });
    writeTree(workspace.paths.cache, { "ledger-index.json": "{" });
    expect(outline(record(workspace, 1, [group("b")], inStorage))).toEqual({ open: "b" });
  });

  it("are refused and left alone when damaged", () => {
    const workspace = ledgerWorkspace("", { "state/findings/search.json": "<<<<<<< HEAD" });
    expect(() => record(workspace, 0, [group("a")])).toThrow(/search\.json is damaged.*Restore it/s);
    expect(filesOf(workspace)).toEqual({ "search.json": "<<<<<<< HEAD" });
  });

  it("are not turned back by an old run that is repeated", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [group("a")]);
    record(workspace, 1, [], settled("a"));
    const before = filesOf(workspace);
    record(workspace, 0, [group("a")]);
    expect(filesOf(workspace)).toEqual(before);
  });

  it("come out the same when each run is killed between any two writes and repeated", () => {
    const id = fc.constantFrom("a", "b", "c");
    const finding = fc.oneof(
      fc.tuple(id, fc.subarray(["x", "y", "z"], { minLength: 1 })).map(([key, names]) => group(key, names)),
      fc
        .tuple(
          fc.constantFrom("gap-default", "gap-constraint"),
          fc.integer({ min: 1, max: 3 }),
          fc.integer({ min: 1, max: 6 }),
        )
        .map(([rule, bound, line]) => gap(rule, rule, ["k"], `At most ${bound}.`, cite(`if k > ${bound}:`, line))),
    );
    const step = fc.record({
      scope: fc.constantFrom("one", "two", "three"),
      found: fc.array(finding, { maxLength: 5 }),
      resolved: fc.array(fc.record({ id, reason: fc.constant("Gone.") }), { maxLength: 2 }),
      writesBeforeKill: fc.nat(3),
    });
    const rename = fs.renameSync;
    const property = fc.property(fc.array(step, { minLength: 2, maxLength: 8 }), (steps) => {
      const [calm, killed] = [ledgerWorkspace(), ledgerWorkspace()];
      steps.forEach(({ found, writesBeforeKill, ...fields }, week) => {
        const run = runOf(week, found, fields);
        const preview = previewRun(calm, run);
        const answer = recordRun(calm, run);
        expect(preview).toEqual(answer);

        let writes = 0;
        const kill = vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
          if (writes++ === writesBeforeKill) throw new Error("killed");
          rename(from, to);
        });
        try {
          recordRun(killed, run);
        } catch (error) {
          expect(error.message).toContain("killed");
        }
        kill.mockRestore();
        if (writesBeforeKill > 0) expect(new Set(readEntries(killed))).toEqual(new Set(readEntries(calm)));
        expect(recordRun(killed, run)).toEqual(answer);
        expect(filesOf(killed)).toEqual(filesOf(calm));
      });
    });
    fc.assert(property, { seed: 5, numRuns: 60 });
  });
});
