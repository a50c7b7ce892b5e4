import path from "node:path";
import { onTestFinished } from "vitest";
import { git } from "../support/files.js";
import { fixInProcess } from "../support/fixes.mjs";
import { kettle } from "../support/kettle.js";
import { startModelServer } from "../support/model-server.mjs";
import { pageOf } from "../support/things.mjs";

export const LID = "- `boil_lid`: whether to close the lid.\n";
export const WARM = "- `boil_warm`: whether to keep it warm.\n";

/** The kettle, audited. Its page lacks `boil_warm` and the limit, and has no broken link. */
export async function audited(files = {}, change = () => {}) {
  const project = kettle({ "docs/boil.md": pageOf("boil", { link: false }), ...files });
  await change(project);
  const found = await project.audit();
  const fix = (options) => fixInProcess(path.join(project.root, "config.toml"), options);
  return {
    ...project,
    found,
    fix,
    /** `answer` gets each finding that is asked about, and the request. A second look accepts, unless `review` says otherwise. */
    async fixWith(answer, { review = () => ({ accept: true }), ...options } = {}) {
      const model = await startModelServer(scripted(answer, review));
      onTestFinished(model.close);
      return { ...(await fix({ modelUrl: model.url, ...options })), requests: model.requests };
    },
    show: (report, file) => `${project.git("show", `${report.branches[0].commit}:${file}`)}\n`,
  };
}

export const scripted =
  (answer, review = () => ({ accept: true })) =>
  async (request) => {
    const say = (how) =>
      Promise.all(request.input.findings.map(async (one) => ({ id: one.id, ...(await how(one, request)) })));
    return request.kind === "edits" ? { fixes: await say(answer) } : { verdicts: await say(review) };
  };

export const replacing = (old, text, file = "docs/boil.md", line = 1) => ({
  edits: [{ path: file, line, old, new: text }],
});

/** All of the user's that must stay as it is. */
export const stateOf = (root) =>
  [
    ["status", "--porcelain", "--", ".", ":!state"],
    ["diff", "--", ".", ":!state"],
    ["ls-files", "--stage"],
    ["rev-parse", "HEAD", "--symbolic-full-name", "HEAD"],
    ["worktree", "list"],
  ].map((args) => git(root, ...args));
