import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { startCli } from "../support/cli.js";
import { processesOf, startTemporal, until } from "../support/temporal.mjs";
import { sampleWorkspace } from "../support/workspace.js";

/** The sample workspace, with commands that run in the background until the test ends. */
export function auditWorkspace({ config = "", checks = false, ...options } = {}) {
  const workspace = sampleWorkspace({ config: `${config}\n[checks]\nweekly = ${checks}\n`, ...options });
  // After a kill, the reaper still writes to the folder that is about to be removed.
  onTestFinished(() => until(() => processesOf(path.dirname(workspace.root)).length === 0));
  const folders = (name) => {
    const folder = path.join(workspace.root, "artifacts", name);
    return fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
  };
  return Object.assign(workspace, {
    start: (...args) => background(args, { cwd: workspace.root, env: workspace.env }),
    startWorker: (...args) => working(workspace.start("worker", ...args)),
    audits: () => folders("audits"),
    runs: () => folders("runs"),
    processes: () => processesOf(workspace.root),
  });
}

/** One server for the tests of a file or a group, each on its own task queue. It spares every command a server's start. */
export function sharedServer() {
  const shared = {
    workspace(options) {
      const workspace = auditWorkspace(options);
      workspace.env.TEMPORAL_ADDRESS = shared.address;
      return workspace;
    },
  };
  beforeAll(async () => {
    Object.assign(shared, await startTemporal());
  });
  afterAll(() => shared.stop());
  return shared;
}

export function background(args, options) {
  const command = startCli(args, options);
  const stop = (signal = "SIGTERM") => {
    command.child.kill(signal);
    return command.done;
  };
  onTestFinished(() => stop("SIGKILL"));
  const says = (text) =>
    until(() => {
      if (command.output.stderr.includes(text)) return true;
      if (command.child.exitCode !== null) throw new Error(`It ended without "${text}": ${command.output.stderr}`);
    });
  return { ...command, stop, says };
}

export async function working(worker) {
  await worker.says("Working on task queue");
  return worker;
}

/** Makes the model hold its answers about `pages` (all, if none is named) until `release()`. */
export async function heldModel(workspace, ...pages) {
  let release = () => {};
  const released = new Promise((resolve) => {
    release = () => resolve(undefined);
  });
  const model = await workspace.useModel((request) =>
    !pages.length || pages.includes(pageOf(request)) ? released : undefined,
  );
  return { ...model, release, asked: (count) => until(() => model.requests.length >= count) };
}

export const pageOf = ({ input }) => input.page && path.basename(input.page.path, ".md");

/** The page of each review call, sorted. */
export const pagesAsked = ({ requests }) =>
  requests
    .filter(({ kind }) => kind === "page_review")
    .map(pageOf)
    .sort();
