import type { Finding } from "../findings/finding.js";
import { jobFolder, readOrder, readPart, writePart } from "../jobs/folder.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import type { Base } from "./branch.js";
import type { Edit } from "./edits.js";

/** What the command asks for. It holds all that decides the result, since an equal request resumes. */
export interface FixRequest {
  /** Worst first. */
  findings: Finding[];
  /** The repositories in the checkouts that may be edited. */
  repos: (Repo & { base: Base })[];
  branch?: string;
  verify?: string;
  dryRun: boolean;
}

/**
 * `due`: still to be tried. `kept`: its edit stands, and is not committed yet. `waiting`: for a person's approval.
 * `declined`: by the model or a person. `undone`: no edit passed. `skipped`: not tried. `failed`: the model did not answer.
 */
export type Status = "due" | "kept" | "fixed" | "waiting" | "declined" | "undone" | "skipped" | "failed";

/** An edit that is meant to close a finding. */
export interface Mend {
  edits: Edit[];
  /** The same, for a person to read. */
  patch: string;
  /** What the rules should stop reporting: see `faultsOf`. */
  closes: string[];
  /** The subject of its commit, if it has one to itself. */
  summary: string;
  /** Names of the finding that the model would not document, and why. */
  leftOut?: { names: string[]; reason: string };
  changesBehaviour?: boolean;
}

/** The work on one finding. */
export interface Task {
  finding: Finding;
  status: Status;
  /** Why it has that status, or while it is `due`, what was wrong with its last edit. A sentence. */
  reason?: string;
  tries: number;
  mend?: Mend;
  /** The edits that were last undone, which the model is shown again. */
  undone?: Edit[];
  /** How the output of the tests ended, when they failed with those edits. */
  output?: string;
  branch?: string;
  commit?: string;
}

export type Mended = Task & { mend: Mend };

export interface Branch {
  checkout: string;
  base: string;
  tip: string;
  /** The branch in the checkout, and where we last left it. None in a dry run. */
  left?: { name: string; tip: string };
}

/** All that a run has done. Each step replaces it in one write, and rebuilds the worktrees from it. */
export interface Progress {
  /** The rounds that are over. */
  rounds: number;
  cleanPasses: number;
  /** Those with an edit stand in the order in which the edits apply. */
  tasks: Task[];
  branches: Branch[];
}

export function requestOf(workspace: Workspace, jobId: string): FixRequest {
  return readOrder(workspace, jobId).request as FixRequest;
}

export function readProgress(workspace: Workspace, jobId: string): Progress {
  const stored = readPart<Progress>(jobFolder(workspace, jobId), "progress");
  if (stored) return stored;
  const tasks = requestOf(workspace, jobId).findings.map((finding): Task => ({ finding, status: "due", tries: 0 }));
  return { rounds: 0, cleanPasses: 0, tasks, branches: [] };
}

export function writeProgress(workspace: Workspace, jobId: string, progress: Progress): void {
  writePart(jobFolder(workspace, jobId), "progress", progress);
}

export function withStatus(tasks: Task[], status: "kept" | "waiting"): Mended[] {
  return tasks.filter((task): task is Mended => task.status === status);
}

export function fileOf({ repo, path }: Finding): string {
  return `${repo}/${path}`;
}

export function isAboutCode({ domain }: Finding): boolean {
  return domain !== undefined;
}

/** Its rule says that a page lacks its names. */
export function lacksNames({ rule }: Pick<Finding, "rule">): boolean {
  return rule === "undocumented-name" || rule === "documented-elsewhere";
}
