import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { createJob } from "../../src/jobs/folder.js";
import { OpenJob, resultOfJob } from "../../src/jobs/open-job.js";
import { runJobHere } from "../../src/jobs/run-here.js";
import { siteOf } from "../../src/jobs/workspace.js";
import { BudgetSpent } from "../../src/model/budget.js";
import { ModelError } from "../../src/model/errors.js";
import { commit, tempTree } from "../support/files.js";

function project(files = {}) {
  const [root, cache] = [tempTree(), tempTree()];
  commit(root, files);
  vi.stubEnv("XDG_CACHE_HOME", cache);
  vi.stubEnv("OPENAI_API_KEY", "unused");
  onTestFinished(() => void vi.unstubAllEnvs());
  return { root, cache, site: (given = undefined) => siteOf(root, root, given) };
}

const kindThatNotes = (calls) => ({
  name: "sample",
  open: ({ request }) => ({
    stages: 2,
    async plan(stage, earlier) {
      calls.push(`plan ${stage}`);
      const names = stage === 0 ? request : earlier.flatMap(({ answer }) => answer ?? []);
      return [{ id: `group ${stage}`, subjects: names.map((subject) => ({ id: subject, subject })) }];
    },
    async ask(subject) {
      if (subject === "refused") throw new ModelError("rejected", "No.");
      if (subject === "costly") throw new BudgetSpent();
      return `${subject}!`;
    },
    describe: () => "",
    async finish(outcomes) {
      calls.push("finish");
      return outcomes.map(({ id, state }) => `${id} ${state}`);
    },
  }),
});

test("a stage is planned from the answers before it, and each subject has its own ending", async () => {
  const { workspace } = await project().site();
  const run = (hasModel) => runJobHere(workspace, kindThatNotes([]), ["a", "refused", "costly"], { hasModel });
  expect(await run(true)).toEqual(["a answered", "refused failed", "costly deferred", "a! answered"]);
  expect(await run(false)).toEqual(["a not_asked", "refused not_asked", "costly not_asked"]);
  expect(fs.existsSync(workspace.paths.audits)).toBe(false);
});

test("a step that is repeated in another process does nothing twice", async () => {
  const { workspace } = await project().site();
  const calls = [];
  const jobId = createJob(workspace, { kind: "sample", request: ["a", "b"], hasModel: true });
  const anew = () => new OpenJob(workspace, jobId, kindThatNotes(calls));
  expect([await anew().plan(0), await anew().plan(0)]).toEqual(Array(2).fill({ groups: ["group 0"], isLast: false }));
  await anew().ask("a");
  anew().fail(["a", "b"], "Gave up.");
  expect([await anew().finish(), await anew().finish()]).toEqual(Array(2).fill({ failed: 1 }));
  expect([calls, resultOfJob(workspace, jobId)]).toEqual([
    ["plan 0", "finish"],
    ["a answered", "b failed"],
  ]);
});

test.each([
  ["no config", {}, 8],
  ["Hugo's", { "config.toml": 'baseURL = "/"\n[params]\nx = 1\n', ".env": "OPENAI_BASE_URL=http://127.0.0.1:1\n" }, 8],
  ["another program's model table", { "config.toml": "[model]\nlayers = 12\n" }, 8],
  ["one with settings only", { "config.toml": "[model]\nconcurrency = 2\n" }, 2],
])("with %s, state is kept in the cache", async (_, files, concurrency) => {
  const { cache, site } = project(files);
  const { workspace, isCached } = await site();
  expect([isCached, workspace.config.model.concurrency]).toEqual([true, concurrency]);
  expect(workspace.env.OPENAI_BASE_URL).toBe(process.env.OPENAI_BASE_URL);
  for (const folder of [workspace.paths.artifacts, workspace.paths.state]) expect(folder).toContain(cache);
});

test("a workspace that watches the checkout is used", async () => {
  const { root, site } = project({ ".docs-audit/config.toml": '[repos.app]\npath = ".."\n' });
  expect(await site()).toMatchObject({ isCached: false, repo: { name: "app", root } });
});

test.each([
  [{ "config.toml": '[checks]\n[temporal]\nbinary = "./run-me"\n' }, "[temporal] binary"],
  [{ "config.toml": '[checks]\n[paths]\nstate_file = "../elsewhere.json"\n' }, "[paths] state_file"],
  [{ "config.toml": "[checks]\n", ".env": "OPENAI_BASE_URL=http://127.0.0.1:1\n" }, "OPENAI_BASE_URL"],
])("a checkout that is only named cannot steer, unless --config says so", async (files, setting) => {
  const { root, site } = project(files);
  await expect(site()).rejects.toThrow(`came with the repository, and sets ${setting}`);
  expect((await site(path.join(root, "config.toml"))).configFile).toBeDefined();
});
