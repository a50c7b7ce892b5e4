import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import { dirname, join } from "node:path";
import semver from "semver";
import { snapshotRepos } from "../audit/repos.js";
import { type Session, withSession } from "../client/session.js";
import { configuredServer } from "../client/target.js";
import { messageOf } from "../common/errors.js";
import { plural } from "../common/text.js";
import { findBinary, INSTALL_REMEDY } from "../embedded/binary.js";
import { temporalSettings } from "../embedded/settings.js";
import { readEntries } from "../findings/ledger.js";
import { git } from "../repos/git.js";
import type { RepoStatus } from "../repos/status.js";
import { readRepoFile } from "../repos/text.js";
import { loadManifest, requireAreas } from "../workspace/manifest.js";
import { readState } from "../workspace/state.js";
import { cannotWrite } from "../workspace/store.js";
import { loadWorkspace, type Workspace } from "../workspace/workspace.js";
import { checkModel } from "./doctor-model.js";
import { log } from "./output.js";
import { describeSchedule } from "./schedule-text.js";

/** `warning`: an audit runs, but may not do what you expect. `skipped`: it could not be checked. */
export interface Check {
  name: string;
  status: "ok" | "warning" | "failed" | "skipped";
  message: string;
  /** Absent when the message holds it. */
  remedy?: string;
}

export type Outcome = Omit<Check, "name">;

const MIN_GIT = "2.27.0";
/** The other reasons carry their remedy in their message. */
const REPO_REMEDIES: Partial<Record<NonNullable<RepoStatus["reason"]>, string>> = {
  not_git: "Use a git clone to have it pulled, and findings linked to commits.",
  no_upstream: 'To have it pulled, run "git branch --set-upstream-to" there.',
  unreachable: 'Make "git fetch" work there without a prompt.',
};

const ok = (message: string): Outcome => ({ status: "ok", message });
const failure = (error: unknown): Outcome => ({ status: "failed", message: messageOf(error) });

/** Everything that an unattended audit depends on. It pulls nothing and fetches no server. */
export async function* diagnose(configFile: string | undefined): AsyncGenerator<Check> {
  yield { name: "node", ...checkNode() };
  yield { name: "git", ...(await checkGit()) };
  let workspace: Workspace;
  try {
    workspace = loadWorkspace(configFile);
  } catch (error) {
    yield { name: "workspace", ...failure(error) };
    return;
  }
  yield { name: "workspace", ...(await checkWorkspace(workspace).catch(failure)) };
  for (const repo of await snapshotRepos(workspace, { refresh: true, rehearse: true }))
    yield { name: `repository ${repo.repo}`, ...checkRepo(repo) };
  yield* await checkTemporal(workspace).catch((error: unknown) => withoutServer(failure(error)));
  yield { name: "model", ...(await checkModel(workspace).catch(failure)) };
}

function checkNode(): Outcome {
  const { engines } = createRequire(import.meta.url)("../../package.json") as { engines: { node: string } };
  if (semver.satisfies(process.version, engines.node, { includePrerelease: true })) return ok(process.version);
  return { status: "failed", message: `${process.version} is too old.`, remedy: `Install Node ${engines.node}.` };
}

async function checkGit(): Promise<Outcome> {
  const version = semver.coerce(await git(os.tmpdir(), ["--version"]).catch(() => ""));
  if (version && semver.gte(version, MIN_GIT)) return ok(version.version);
  const message = version ? `${version.version} is too old.` : "It is not on PATH.";
  return { status: "failed", message, remedy: `Install git ${MIN_GIT} or newer.` };
}

/** Folders are made when they are first needed, so the nearest one that exists decides. */
function requireWritable(wanted: string): void {
  let folder = wanted;
  while (!fs.existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  try {
    // With the dot, a file in the folder's place is refused too.
    fs.accessSync(`${folder}/.`, fs.constants.W_OK);
  } catch (error) {
    throw cannotWrite(folder, error);
  }
}

async function checkWorkspace(workspace: Workspace): Promise<Outcome> {
  const areas = requireAreas(workspace);
  const manifests = areas.map((area) => loadManifest(workspace, area));
  const pages = manifests.flatMap(({ docsRepo, pages }) => pages.map(({ path }) => ({ root: docsRepo.root, path })));
  readState(workspace);
  readEntries(workspace);
  const { state, runs, pending, answers, audits, locks } = workspace.paths;
  for (const folder of [state, runs, pending, answers, audits, locks]) requireWritable(folder);
  const unreadable = pages.flatMap(({ root, path }) => {
    const read = readRepoFile(root, path);
    return read.ok ? [] : `${join(root, path)} ${read.why}`;
  });
  if (unreadable.length > 0) {
    return {
      status: unreadable.length === pages.length ? "failed" : "warning",
      message: `${unreadable.length} of ${plural(pages.length, "page")} cannot be read: ${unreadable[0]}.`,
      remedy: '"docs-audit manifest check" lists them.',
    };
  }
  const warnings = [...(workspace.warnings ?? []), ...manifests.flatMap((manifest) => manifest.warnings)];
  if (warnings.length > 0) return { status: "warning", message: warnings.slice(0, 5).join("\n") };
  return ok(`${workspace.configFile}, ${plural(areas.length, "area")}, ${plural(pages.length, "page")}`);
}

function checkRepo({ repo, path, reason, message, branch, sha_after: sha }: RepoStatus): Outcome {
  if (reason === undefined) return ok(`${path}, ${branch} at ${sha.slice(0, 7)}`);
  if (reason === "missing") {
    const remedy = `Clone it there, or correct repos.${repo}.path. Audits go on without it.`;
    return { status: "warning", message: `${path} does not exist.`, remedy };
  }
  return {
    status: "warning",
    message: `${path} is audited as it is on disk: ${message}.`,
    remedy: REPO_REMEDIES[reason],
  };
}

async function checkTemporal(workspace: Workspace): Promise<Check[]> {
  const isRemote = configuredServer(workspace) !== undefined;
  const binary = isRemote ? undefined : findBinary(workspace);
  if (!isRemote && !binary) {
    const { source } = temporalSettings(workspace);
    return withoutServer(
      source === "none"
        ? { status: "failed", message: "The Temporal CLI is not installed.", remedy: INSTALL_REMEDY }
        : { status: "warning", message: "The Temporal CLI is not here yet.", remedy: '"docs-audit run" fetches it.' },
    );
  }
  return withSession(workspace, { role: "visitor", log }, async (session) => {
    const { connection, namespace } = session.endpoint;
    const server = binary
      ? `embedded, CLI ${binary.version} at ${binary.file}`
      : `${connection.address}, namespace ${namespace}`;
    return [{ name: "temporal", ...ok(server) }, ...(await checkQueue(session))];
  });
}

async function checkQueue(session: Session): Promise<Check[]> {
  const { readSchedule } = await import("../client/schedule.js");
  const schedule = await readSchedule(session);
  const isActive = schedule !== undefined && !schedule.paused;
  const worker: Outcome = (await session.hasService())
    ? ok(`One is working on ${session.taskQueue}.`)
    : {
        status: isActive ? "failed" : "ok",
        message: `None is working on ${session.taskQueue}${isActive ? ", so scheduled audits do not run." : '; "docs-audit run" brings its own.'}`,
        remedy: isActive ? 'Keep "docs-audit worker" running.' : undefined,
      };
  const status = isActive && schedule.matches_config ? "ok" : "warning";
  return [
    { name: "worker", ...worker },
    { name: "schedule", status, message: describeSchedule(schedule).join(" ") },
  ];
}

function withoutServer(temporal: Outcome): Check[] {
  const skipped = { status: "skipped", message: "It takes the Temporal server to tell." } as const;
  return [
    { name: "temporal", ...temporal },
    { name: "worker", ...skipped },
    { name: "schedule", ...skipped },
  ];
}
