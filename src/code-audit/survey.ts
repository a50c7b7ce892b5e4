import type { Module } from "../code/facts/module.js";
import { Tree } from "../code/tree.js";
import { sum } from "../common/collections.js";
import type { Entry } from "../findings/entry.js";
import { readEntries } from "../findings/ledger.js";
import { scopeOfCode } from "../findings/scope.js";
import { readCodeState } from "../workspace/code-state.js";
import type { Workspace } from "../workspace/workspace.js";
import { afterDecisions, type Decision, decisionsOf, inBrief } from "./decisions.js";
import { domainNames, loadDomain } from "./domains.js";
import { isUnparsedSource } from "./file-roles.js";
import { Project } from "./project.js";
import { type CodeRequest, configOf, dueFilter } from "./request.js";
import { type RuleResult, runRules } from "./run-rules.js";
import { mapOf, signalsOf } from "./signals.js";
import { chooseReadings, type Shelves } from "./subjects.js";

/** All that is known before a model is asked. */
export interface Survey extends RuleResult, Shelves {
  domains: string[];
  /** The source in scope. */
  files: number;
  /** The share of their lines that hold only a comment. A figure, and no ground for a finding. */
  commentDensity: number;
  lines: number;
  /** Source in scope that we have no grammar for. */
  unparsed: string[];
  /** Whether no file at all is in scope. */
  isEmpty: boolean;
  /** By file, why it could not be read. */
  unread: Record<string, string>;
  /** Absent without a model. */
  briefing?: { readable: string[]; map: object; decisions: Decision[]; known: Entry[] };
}

interface Circumstances {
  hasModel: boolean;
  /** The weekly audit has better means for the docs. */
  isWeekly?: boolean;
  signal?: AbortSignal;
}

/** Runs the rules, and chooses what a model is to read. It writes nothing. */
export async function surveyCode(
  workspace: Workspace,
  request: CodeRequest,
  { hasModel, isWeekly, signal }: Circumstances,
): Promise<Survey> {
  const { repo } = request;
  const config = configOf(workspace);
  const wanted = request.domains ?? config.domains;
  const domains = domainNames(workspace, wanted).filter(
    (name) => name !== "docs" || (!isWeekly && (hasModel || wanted)),
  );
  const prompted = hasModel ? domains.flatMap((name) => loadDomain(workspace, name) ?? []) : [];
  const isDue = dueFilter(workspace, request);
  const project = await Project.open(repo.root, signal, workspace);
  const results = [await runRules(project, { repo: repo.name, domains, grades: config.rules, isDue })];
  if (domains.includes("docs")) {
    const docs = await (await import("./docs-domain.js")).auditDocs(workspace, repo, project);
    results.push({ ...docs, findings: docs.findings.filter(({ path }) => isDue(path)) });
  }
  const decisions = decisionsOf(project);
  const findings = results.flatMap((result) => result.findings).map((finding) => afterDecisions(finding, decisions));
  const due = [...project.modules.values()].filter(({ path }) => isDue(path));
  const survey: Survey = {
    ...{
      domains,
      findings,
      shelves: {},
      readings: [],
      files: due.length,
      commentDensity: commentDensityOf(due),
    },
    checkedRules: results.flatMap(({ checkedRules }) => checkedRules),
    skipped: results.flatMap(({ skipped }) => skipped),
    lines: sum(due, ({ lines }) => lines.length),
    unparsed: project.files.filter((path) => isUnparsedSource(path) && isDue(path)),
    isEmpty: !project.files.some(isDue),
    unread: Object.fromEntries([...project.unread].filter(([path]) => isDue(path))),
  };
  if (!hasModel) return survey;

  const signals = await signalsOf(project, findings);
  const shelves = await chooseReadings(prompted, {
    ...{ project, signals, isDue, tree: Tree.onDisk(repo), most: config.max_subjects },
    read: new Set(Object.values(readCodeState(workspace, repo.name).read).flat()),
    room: workspace.config.evidence.bundle_kb * 500,
  });
  const known = readEntries(workspace, scopeOfCode(repo.name)).filter(
    ({ origin, status }) => origin === "model" && status !== "resolved",
  );
  const briefing = { readable: project.readable(), map: mapOf(project, signals), decisions: inBrief(decisions), known };
  return { ...survey, ...shelves, briefing };
}

function commentDensityOf(due: Module[]): number {
  const filled = (lines: readonly string[]): number => lines.filter((line) => line.trim() !== "").length;
  const all = sum(due, ({ lines }) => filled(lines));
  return all === 0 ? 0 : Math.round((1 - sum(due, ({ code }) => filled(code)) / all) * 100) / 100;
}
