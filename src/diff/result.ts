import { sum } from "../common/collections.js";
import type { Finding } from "../findings/finding.js";
import { withoutIgnored } from "../findings/ignore.js";
import { withoutNotes } from "../findings/rank.js";
import { isAtLeast } from "../findings/severity.js";
import { mergeDuplicates } from "../inquiry/faults.js";
import type { Outcome } from "../jobs/kind.js";
import { describeRule } from "../reports/rules.js";
import type { Usage } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import type { ChangedFile, OpenChange } from "./change.js";
import type { Docs } from "./docs.js";
import type { Piece } from "./review/parts.js";
import type { PartReview } from "./review/reviewer.js";
import type { Stale } from "./stale/index.js";

export type Verdict = "approve" | "request_changes" | "comment" | "blocked";

export interface FileResult extends Pick<ChangedFile, "path" | "status"> {
  old_path?: string;
  added: number;
  removed: number;
  /** Whether all was done for it that the mode can do. */
  reviewed: boolean;
  /** Why not. */
  reason?: string;
}

/** Paths start at the root of their repository. */
export interface Review {
  verdict: Verdict;
  mode: "rules" | "model";
  /** False when a part that was due has no answer, or a rule failed. */
  complete: boolean;
  findings: Finding[];
  files: FileResult[];
  /** Sentences. */
  not_verified: string[];
  dropped: PartReview["dropped"];
  usage?: Usage;
}

export type PartOutcome = Outcome<Piece[], PartReview>;

const NO_MODEL =
  "No model was used, so correctness, maintainability, architecture, security and performance were not reviewed.";

/** `outcomes` is absent when there is no model. */
export function conclude(
  { config }: Workspace,
  { change, docs, stale }: { change: OpenChange; docs: Docs; stale: Stale },
  outcomes?: PartOutcome[],
): Review {
  const answers = (outcomes ?? []).flatMap((outcome) => (outcome.state === "answered" ? outcome.answer : []));
  const isKnown = (one: Finding): boolean =>
    stale.findings.some(({ repo, path, line }) => repo === one.repo && path === one.path && line === one.line);
  const faults = mergeDuplicates(answers.flatMap(({ findings }) => findings)).filter((one) => !isKnown(one));
  const findings = withoutIgnored([...faults, ...stale.findings], config.ignore).map((one) => withheld(one, docs));
  const failures = new Map((outcomes ?? []).flatMap(failuresOf));
  const missing = answers.flatMap((answer) => answer.missing).map((what) => `Needed, and not available: ${what}`);

  const complete = failures.size === 0 && !stale.hasFailed;
  const counted = withoutNotes(findings);
  const isWhole = outcomes !== undefined && answers.length > 0 && !change.files.some(({ skipped }) => skipped?.isGap);
  const verdict = (): Verdict => {
    if (counted.some(({ severity }) => isAtLeast(severity, "high"))) return "request_changes";
    if (!complete || missing.length > 0) return "blocked";
    return isWhole && counted.length === 0 && docs.missing.length === 0 ? "approve" : "comment";
  };
  const remarks = [...missing, ...stale.notChecked, ...answers.flatMap(({ unverified }) => unverified)];
  return {
    verdict: verdict(),
    mode: outcomes ? "model" : "rules",
    complete,
    findings,
    files: change.files.map((file) =>
      resultOf(file, file.skipped ? `It ${file.skipped.why}.` : failures.get(file.path)),
    ),
    not_verified: [...new Set([...(outcomes || change.files.length === 0 ? [] : [NO_MODEL]), ...remarks])],
    dropped: answers.flatMap(({ dropped }) => dropped),
  };
}

function failuresOf(outcome: PartOutcome): [path: string, reason: string][] {
  if (outcome.state === "answered") return [];
  const reason = outcome.state === "failed" ? outcome.error : "The budget is spent. Raise [model] max_tokens_per_run.";
  return outcome.subject.map(({ path }) => [path, reason]);
}

function resultOf({ path, status, oldPath, hunks }: ChangedFile, reason: string | undefined): FileResult {
  const [added, removed] = [sum(hunks, (hunk) => hunk.added.length), sum(hunks, (hunk) => hunk.removed.length)];
  return { path, status, old_path: oldPath === path ? undefined : oldPath, added, removed, reviewed: !reason, reason };
}

/** A finding on a private page says only which name it is about, and in which repository. */
function withheld(finding: Finding, { hidden }: Docs): Finding {
  const evidence = finding.evidence.filter(({ repo }) => !hidden.has(repo));
  if (!hidden.has(finding.repo)) return { ...finding, evidence };
  const message = `${finding.names.map((name) => `\`${name}\``).join(", ")}: ${describeRule(finding.rule)}`;
  return { ...finding, message, path: "", line: 0, evidence, replacement: undefined };
}
