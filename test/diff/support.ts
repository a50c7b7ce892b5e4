import fs from "node:fs";
import path from "node:path";
import { onTestFinished, vi } from "vitest";
import { reviewByRules } from "../../src/diff/by-rules.js";
import { openChange } from "../../src/diff/change.js";
import { diffKind } from "../../src/diff/job.js";
import { localScope, placeOf } from "../../src/diff/scope.js";
import { runJobHere } from "../../src/jobs/run-here.js";
import { siteOf } from "../../src/jobs/workspace.js";
import { cli } from "../support/cli.js";
import { commit, tempTree, writeTree } from "../support/files.js";
import { startModelServer } from "../support/model-server.mjs";

export const CLIENT = `def connect(
    host,
    max_retries=3,
    read_timeout=30,
    verify_tls=True,
    pool_size=10,
):
    if not host:
        raise ValueError("a host is needed")
    return Connection(host, read_timeout)
`;

export const PROJECT = {
  "src/client.py": CLIENT,
  "README.md": "# Kettle\n\nSee [the options](docs/options.md#options).\n",
  "docs/options.md": `# Connecting

## Options

| Option | Default | Meaning |
|---|---|---|
| \`host\` | | Where to connect |
| \`max_retries\` | \`3\` | How often to try |
| \`read_timeout\` | \`30\` | Seconds to wait |
| \`verify_tls\` | \`True\` | Check the certificate |
| \`pool_size\` | \`10\` | Connections to keep |
`,
};

export const NO_FAULTS = { notes: [], faults: [], unverified: [], missing: [] };

export const fault = (fields = {}) => ({
  axis: "correctness",
  path: "src/client.py",
  line: 1,
  quote: "if host:",
  also: [],
  message: "The check of `host` is the wrong way round.",
  failure: "Every valid host is refused.",
  suggestion: "Negate it.",
  severity: "high",
  ...fields,
});

/** Finds `faults` in each part, and as the second call lets every claim stand. */
export const finds =
  (...faults) =>
  ({ kind, input }) =>
    kind === "refutation"
      ? { verdicts: input.claims.map(({ id }) => ({ id, reason: "", verdict: "holds" })) }
      : { ...NO_FAULTS, faults };

/** A repository with `files` committed, and a cache of its own. `others` are written beside it. */
export function checkout(files = PROJECT, others = {}) {
  const top = tempTree(others);
  const root = path.join(top, "app");
  if (files) commit(root, files, "Start");
  const env = { XDG_CACHE_HOME: path.join(top, "cache") };
  const repo = {
    top,
    root,
    env,
    write: (changed) => writeTree(root, changed),
    remove: (file) => fs.rmSync(path.join(root, file)),
    replace: (file, from, to) =>
      repo.write({ [file]: fs.readFileSync(path.join(root, file), "utf8").replaceAll(from, to) }),
    cli: (...args) => cli(["diff", ...args], { cwd: root, env }),

    async useModel(handler = finds()) {
      const model = await startModelServer(handler);
      onTestFinished(model.close);
      env.OPENAI_BASE_URL = model.url;
      return model;
    },

    /** What the command would print, without starting it or a server. */
    async review({ dir = root, config = undefined, ...flags } = {}) {
      for (const name of ["XDG_CACHE_HOME", "OPENAI_BASE_URL", "OPENAI_API_KEY"]) vi.stubEnv(name, env[name]);
      onTestFinished(() => void vi.unstubAllEnvs());
      const place = await placeOf(dir);
      const { workspace, repo } = await siteOf(place.root, place.folder, config);
      const { goal, ...scope } = await localScope(place, flags, workspace);
      const change = { name: repo.name, ...place, ...scope };
      return env.OPENAI_BASE_URL
        ? runJobHere(workspace, diffKind, { change, goal }, { hasModel: true })
        : reviewByRules(workspace, await openChange(change));
    },
  };
  return repo;
}

export const placesOf = ({ findings }) => findings.map(({ rule, path, line }) => `${rule} ${path}:${line}`);
export const filesOf = ({ files }) =>
  files.map(({ status, path, reason }) => [status, path, reason].filter(Boolean).join(" "));
