import { messageOf } from "../common/errors.js";

/** Thrown by a rule that lacks what it needs. The message is a clause that starts in lower case. */
export class CannotCheck extends Error {}

/** Says that a rule could not see everything, so that what it no longer reports is not taken as mended. */
export type Incomplete = (why: string) => void;

type Many<Item> = Iterable<Item> | AsyncIterable<Item>;

/** How one kind of audit calls its rules: first on each file, then on the whole. */
export interface Calls<Rule, File, Report> {
  files?: Many<File>;
  checkFile?(rule: Rule, file: File, incomplete: Incomplete): Iterable<Omit<Report, "path">> | undefined;
  checkAll(rule: Rule, incomplete: Incomplete): Many<Report> | Promise<Iterable<Report>> | undefined;
  /** Lets other work run, and throws once the audit is cancelled. */
  pause?(): Promise<void>;
}

export interface Outcome<Rule, Report> {
  rule: Rule;
  reports: Report[];
  /** Why it did not run in full. */
  gaps: Set<string>;
  /** Whether an error is among the reasons. Another try may go better, so nothing of it should be remembered. */
  hasFailed: boolean;
}

export interface Coverage {
  /** The rules that ran in full. What one of them no longer reports is mended. */
  checkedRules: string[];
  /** Rules that were due but could not run in full. */
  skipped: { rule: string; why: string }[];
}

/** A rule that fails on one file, or on a damaged repository, says so and spoils nothing else. */
export async function applyRules<Rule, Report extends { path: string }, File extends { path: string } = never>(
  rules: readonly Rule[],
  { files = [], checkFile, checkAll, pause }: Calls<Rule, File, Report>,
): Promise<Outcome<Rule, Report>[]> {
  const outcomes = rules.map(
    (rule): Outcome<Rule, Report> => ({ rule, reports: [], gaps: new Set(), hasFailed: false }),
  );
  const fail = async (outcome: Outcome<Rule, Report>, where: string, error: unknown): Promise<void> => {
    await pause?.();
    const [reason = ""] = messageOf(error).split("\n");
    outcome.hasFailed ||= !(error instanceof CannotCheck);
    outcome.gaps.add(error instanceof CannotCheck ? reason : `it failed${where} (${reason})`);
  };
  for await (const file of files) {
    await pause?.();
    for (const outcome of outcomes) {
      try {
        for (const report of checkFile?.(outcome.rule, file, (why) => outcome.gaps.add(why)) ?? [])
          outcome.reports.push({ ...report, path: file.path } as Report);
      } catch (error) {
        await fail(outcome, ` on ${file.path}`, error);
      }
    }
  }
  for (const outcome of outcomes) {
    try {
      for await (const report of (await checkAll(outcome.rule, (why) => outcome.gaps.add(why))) ?? []) {
        outcome.reports.push(report);
        await pause?.();
      }
    } catch (error) {
      await fail(outcome, "", error);
    }
  }
  return outcomes;
}

export function coverageOf(outcomes: Outcome<{ id: string }, unknown>[]): Coverage {
  return {
    checkedRules: outcomes.flatMap(({ rule, gaps }) => (gaps.size === 0 ? rule.id : [])),
    skipped: outcomes.flatMap(({ rule, gaps }) => [...gaps].map((why) => ({ rule: rule.id, why }))),
  };
}
