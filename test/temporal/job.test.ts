import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fault, finds } from "../diff/support.js";
import { writeTree } from "../support/files.js";
import { until } from "../support/temporal.mjs";
import { auditWorkspace } from "./support.js";

const never = () => new Promise(() => {});

test("a killed review resumes, and neither it nor an interrupted audit disturbs the other", async () => {
  const workspace = auditWorkspace();
  writeTree(workspace.repo, { "src/client.py": "def connect(host):\n    if host:\n        raise ValueError(host)\n" });
  let isHeld = true;
  const model = await workspace.useModel((request) => {
    if (request.kind === "page_review" || (request.kind === "refutation" && isHeld)) return never();
    return finds(fault())(request);
  });
  const count = (kind) => model.requests.filter((request) => request.kind === kind).length;
  const diff = () => workspace.start("diff", workspace.repo, "--format", "json");

  const killed = diff();
  await until(() => count("refutation") === 1);
  expect(await workspace.json("status", "--json")).toMatchObject({ state: "idle", audit: null });
  const audit = workspace.start("run", "--no-refresh");
  await until(() => count("page_review") === 3);
  await Promise.all([killed.stop("SIGKILL"), audit.stop()]);

  isHeld = false;
  const { code, stdout, stderr } = await diff().done;
  expect(stderr).toContain("Resuming");
  expect(stderr).toContain("[review] part 1: 1 finding (1/1)");
  expect([code, JSON.parse(stdout).findings]).toMatchObject([1, [{ repo: "app", path: "src/client.py", line: 2 }]]);
  expect([count("change_review"), count("page_review")]).toEqual([1, 3]);
  expect(fs.readdirSync(path.join(workspace.root, "artifacts/jobs"))).toHaveLength(1);
  expect((await workspace.json("status", "--json")).state).toBe("interrupted");
});
