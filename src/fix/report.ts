import { groupBy } from "../common/collections.js";
import { plural } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import type { Printout, Section } from "../reports/formats.js";
import { Privacy } from "../reports/privacy.js";
import type { Shown } from "../reports/shown.js";
import type { Workspace } from "../workspace/workspace.js";
import { howToPropose, patchBetween } from "./branch.js";
import { readProgress, requestOf, type Status, type Task } from "./task.js";

const TITLES: [Status, string][] = [
  ["fixed", "Fixed"],
  ["waiting", "Waiting for approval"],
  ["declined", "Declined"],
  ["undone", "Undone"],
  ["failed", "Failed"],
  ["skipped", "Not tried"],
];
/** More findings than this with one reason are only counted. */
const MOST_LISTED = 10;

/** `--format json` prints this beside the findings that are left. */
export interface FixReport {
  mode: "model" | "rules";
  dry_run: boolean;
  branches: { checkout: string; name?: string; base: string; commit: string; next?: string[]; patch?: string }[];
  fixes: (Pick<Task, "status" | "reason" | "branch" | "commit" | "output"> & {
    id: string;
    patch?: string;
    finding: Shown;
  })[];
  /** By repository, where it lies in its checkout. */
  prefixes: Record<string, string>;
}

/** What the runs did, and what was `passed` over. */
export async function reportOf(
  workspace: Workspace,
  jobIds: string[],
  passed: Task[],
  { hasModel, dryRun }: { hasModel: boolean; dryRun: boolean },
): Promise<FixReport> {
  const runs = jobIds.map((jobId) => readProgress(workspace, jobId));
  const branches: FixReport["branches"] = [];
  for (const { checkout, base, tip, left } of runs
    .flatMap((run) => run.branches)
    .filter((one) => one.tip !== one.base)) {
    const rest = left
      ? { name: left.name, next: await howToPropose(checkout, left.name) }
      : { patch: await patchBetween(checkout, base, tip) };
    branches.push({ checkout, base, commit: tip, ...rest });
  }
  const privacy = new Privacy(workspace);
  const fixes = [...runs.flatMap((run) => run.tasks), ...passed].map(({ finding, status, mend, ...task }) => {
    const leftOut = mend?.leftOut && `Left out ${mend.leftOut.names.join(", ")}: ${mend.leftOut.reason}`;
    const shown = shownOf(privacy, finding);
    const reason = task.reason ?? leftOut;
    // A model may retell what it read.
    const isWithheld = shown.withheld?.length && status !== "skipped";
    return {
      id: finding.id,
      status,
      reason: reason && isWithheld ? "The reason may quote a private repository." : reason,
      ...(!dryRun && { branch: task.branch, commit: task.commit }),
      output: isWithheld ? undefined : task.output,
      patch: status === "waiting" ? mend?.patch : undefined,
      finding: shown,
    };
  });
  const repos = jobIds.flatMap((jobId) => requestOf(workspace, jobId).repos);
  const prefixes = Object.fromEntries(repos.map(({ name, base }) => [name, base.prefix]));
  return { mode: hasModel ? "model" : "rules", dry_run: dryRun, branches, fixes, prefixes };
}

/** As a report would show it. */
export function shownOf(privacy: Privacy, finding: Finding): Shown {
  const {
    scope: _,
    status: __,
    history: ___,
    ...shown
  } = privacy.finding({ ...finding, scope: "", status: "open", history: [] });
  return shown;
}

/** Its findings are those that are not fixed. */
export function printoutOf({ prefixes, ...report }: FixReport): Printout {
  const { fixes, branches } = report;
  const waiting = fixes.flatMap(({ id, status }) => (status === "waiting" ? id : [])).join(" ");
  const decide = waiting ? [`docs-audit fix --approve ${waiting}`, `docs-audit fix --reject ${waiting}`] : [];
  return {
    findings: fixes.flatMap(({ status, finding }) => (status === "fixed" ? [] : finding)),
    json: {
      ...report,
      fixes: fixes.map(({ finding: { rule, repo, path, line }, ...fix }) => ({ ...fix, rule, repo, path, line })),
    },
    title: "Fixes",
    headline: headlineOf(report),
    sections: [
      ...TITLES.map(([status, title]) => ({ title, lines: linesOf(fixes.filter((fix) => fix.status === status)) })),
      { title: "To decide", lines: decide },
      ...branches.map(({ name, next = [] }): Section => ({ title: `To propose ${name}`, lines: next })),
    ],
    prefixOf: (repo) => prefixes[repo] ?? "",
  };
}

function headlineOf({ fixes, branches, mode, dry_run }: Omit<FixReport, "prefixes">): string {
  if (fixes.length === 0)
    return 'No finding about docs is open. "docs-audit run" looks for some; code is fixed only by id.';
  const fixed = fixes.filter(({ status }) => status === "fixed").length;
  const names = [...new Set(branches.flatMap(({ name }) => name ?? []))].map((name) => `\`${name}\``).join(", ");
  const how = mode === "model" ? "with the model" : "by rules, with no model";
  const where = names ? `, on the branch ${names}.` : dry_run ? "." : ". No branch was made.";
  return `${dry_run ? "Would fix" : "Fixed"} ${fixed} of ${plural(fixes.length, "finding")} ${how}${where}`;
}

function linesOf(fixes: FixReport["fixes"]): string[] {
  return [...groupBy(fixes, ({ reason }) => reason)].flatMap(([reason, same]) =>
    reason && same.length > MOST_LISTED
      ? `${plural(same.length, "finding")}: ${reason}`
      : same.map(({ id, finding: { path, line, rule, message }, output }) =>
          [id, `${path}:${line}`, rule, reason ?? message, output?.split("\n").at(-1)].filter(Boolean).join(" "),
        ),
  );
}
