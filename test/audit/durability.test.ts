import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { completeRun } from "../../src/audit/complete.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { cli } from "../support/cli.js";
import { readText, tempTree, writeTree } from "../support/files.js";
import { sampleWorkspace } from "../support/workspace.js";

const BREAK_WRITE = new URL("../support/break-write.mjs", import.meta.url).href;

/** The state and the runs, without times and without the drafts that a kill leaves. */
function snapshot(root) {
  const files = fs
    .readdirSync(root, { recursive: true })
    .filter((file) => /^(state|artifacts\/(runs|pending|latest)).*\.(json|md)$/.test(file));
  return Object.fromEntries(
    files.sort().map((file) => [file, readText(root, file).replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, "TIME")]),
  );
}

test.each(["kill", "full"])("complete ends the same after a fault (%s) at any one of its writes", async (fault) => {
  const workspace = sampleWorkspace();
  await workspace.useModel();
  const { run_id } = await workspace.json("prepare", "--area", "files");
  await workspace.json("review", "--run-id", run_id);
  const saved = tempTree();
  fs.cpSync(workspace.root, saved, { recursive: true });
  await workspace.json("complete", "--run-id", run_id);
  const undisturbed = snapshot(workspace.root);

  let faults = 0;
  for (;;) {
    fs.rmSync(workspace.root, { recursive: true });
    fs.cpSync(saved, workspace.root, { recursive: true });
    const env = { ...workspace.env, NODE_OPTIONS: `--import=${BREAK_WRITE}`, BREAK_WRITE: `${fault}:${faults + 1}` };
    const broken = await cli(["complete", "--run-id", run_id], { cwd: workspace.root, env });
    if (broken.code === 0) break;
    faults++;
    expect(broken).toMatchObject(
      fault === "kill" ? { signal: "SIGKILL" } : { code: 3, stderr: expect.stringContaining("Free some disk space") },
    );
    // Saves waiting for the dead process's lock to go stale.
    fs.rmSync(path.join(workspace.root, "artifacts/locks"), { recursive: true });
    await completeRun(loadWorkspace(workspace.configFile), run_id);
    expect(snapshot(workspace.root), `write ${faults}`).toEqual(undisturbed);
  }
  expect(faults).toBeGreaterThan(4);
});

test("the next prepare finishes a complete that was killed after publishing", async () => {
  const workspace = sampleWorkspace();
  const { run_id, final_run_dir } = await workspace.json("prepare", "--area", "files");
  await workspace.json("review", "--run-id", run_id);
  const env = { NODE_OPTIONS: `--import=${BREAK_WRITE}`, BREAK_WRITE: "kill:4" };
  await cli(["complete", "--run-id", run_id], { cwd: workspace.root, env });
  expect([final_run_dir, path.join(workspace.root, "state/state.json")].map(fs.existsSync)).toEqual([true, false]);
  expect((await workspace.json("prepare", "--area", "files")).changed_pages).toEqual([]);
});

test.each([
  ['{"version": 1, "areas": {"files": {"rotat', /state\.json is damaged: .*Restore it from git/],
  [
    '{"version": 1, "areas": {"files": {"rotation_index": "3"}}}',
    /state\.json is damaged at areas\.files\.rotation_index/,
  ],
  ['{"version": 2, "areas": []}', /state\.json was written by a newer docs-audit.*Upgrade/],
])("state that cannot be trusted is refused and left alone: %s", async (text, message) => {
  const workspace = sampleWorkspace();
  const run = await workspace.json("prepare", "--area", "files");
  await workspace.json("review", "--run-id", run.run_id);
  writeTree(workspace.root, { "state/state.json": text });
  for (const args of [["complete", "--run-id", run.run_id], ["select-areas", "--advance"], ["cleanup"]]) {
    expect(await workspace.cli(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  }
  expect([readText(workspace.root, "state/state.json"), fs.existsSync(run.run_dir)]).toEqual([text, true]);
});

test("the original's state opens, with its cursors and its other keys", async () => {
  const workspace = sampleWorkspace({
    config: '[area_selection]\nmode = "rotate"\nareas_per_run = 1\n[selection]\nrotation_extra_pages = 1\n',
  });
  const original = {
    area_selection: { rotation_index: 1, last_selected_areas: ["files"], selected_at: "2026-07-01T00:00:00+00:00" },
    areas: {
      files: {
        page_fingerprints: { upload: "a".repeat(64) },
        rotation_index: 1,
        last_completed_run: "20260701T000000.000000Z",
      },
      retired: { rotation_index: 4, note: "kept" },
    },
  };
  writeTree(workspace.root, { "state/state.json": JSON.stringify(original) });
  expect((await workspace.json("select-areas")).selected_areas).toEqual(["money"]);
  await workspace.steps();
  expect(workspace.state()).toMatchObject({
    version: 1,
    area_selection: original.area_selection,
    areas: { retired: original.areas.retired },
  });
  expect((await workspace.steps()).selected_pages).toEqual(["search"]);
});
