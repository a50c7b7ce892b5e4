import { extensionOf } from "../code/languages/index.js";
import { groupBy, sum } from "../common/collections.js";
import { plural } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import { readEntries, recordRun } from "../findings/ledger.js";
import { scopeOfCode } from "../findings/scope.js";
import type { Job, Outcome } from "../jobs/kind.js";
import { trendOf } from "../reports/code-summary.js";
import { totalUsage } from "../reports/run-facts.js";
import { refreshRepos } from "../repos/refresh.js";
import { type CodeState, readCodeState, type Scoring, writeCodeState } from "../workspace/code-state.js";
import { withStateLock } from "../workspace/lock.js";
import type { Usage } from "../workspace/runs.js";
import { ARCHITECTURE } from "./domains.js";
import { type CodeRequest, dueFilter, isWhole } from "./request.js";
import type { Review, Subject } from "./review.js";
import { scoresOf } from "./scores.js";
import { settle } from "./settle.js";
import type { Survey } from "./survey.js";
import { reportToAudit } from "./weekly.js";

const MAX_SCORINGS = 104;

export interface CodeResult {
  /** The open findings of what was audited. */
  findings: Entry[];
  resolved: number;
  dismissed: number;
  files: number;
  commentDensity: number;
  scoring: Scoring;
  /** The last audit that can be compared with this one. */
  previous?: Scoring;
  /** Sentences. */
  notChecked: string[];
  subjects: { answered: number; failed: number; deferred: number };
  /** Claims of the model that did not stand. */
  dropped: number;
  usage: Usage;
}

/** Takes the audit into the ledger, and sums it up. A repeat changes nothing. */
export async function finishCode(
  job: Job<CodeRequest>,
  survey: Survey,
  outcomes: Outcome<Subject, Review>[],
  signal?: AbortSignal,
): Promise<CodeResult> {
  const { workspace, request, id: runId, hasModel } = job;
  const { repo } = request;
  const [scope, at] = [scopeOfCode(repo.name), new Date().toISOString()];
  const answered = outcomes.filter((outcome) => outcome.state === "answered");
  const reviews = answered.map(({ answer }) => answer);
  const notChecked = gapsOf(survey, outcomes);
  const repos = await refreshRepos([repo], { pull: false, timeoutSeconds: 0, ownFolders: [], signal });
  return withStateLock(workspace, async () => {
    const state = readCodeState(workspace, repo.name);
    const read = readAfter(
      state,
      answered.map(({ subject }) => subject),
      request.paths || request.changed ? {} : survey.shelves,
    );
    const digests = new Set(Object.values(read).flat());
    const settled = await settle(workspace, readEntries(workspace, scope), { request, survey, reviews, read: digests });
    const changes = recordRun(workspace, { runId, scope, at, repos, ...settled });

    const [reported, isDue] = [new Set(changes.findings.map(({ id }) => id)), dueFilter(workspace, request)];
    const isDoubted = ({ stays_open, path, origin, domain = "" }: Entry): boolean =>
      stays_open !== undefined && isDue(path) && survey.domains.includes(domain) && (hasModel || origin === "rule");
    const findings = [...changes.new, ...changes.reopened, ...changes.open].filter(
      (entry) => reported.has(entry.id) || isDoubted(entry),
    );
    const scoring: Scoring = {
      run: runId,
      at,
      mode: hasModel ? "model" : "rules",
      ...scoresOf(findings, survey, digests),
    };
    const scorings = isWhole(request)
      ? [...state.scorings.filter(({ run }) => run !== runId), scoring].slice(-MAX_SCORINGS)
      : state.scorings;
    const summary = answered.find(({ subject }) => subject.domain === ARCHITECTURE)?.answer.summary;
    writeCodeState(workspace, repo.name, { read, architecture: summary || state.architecture, scorings });
    reportToAudit(job, repos, changes, notChecked);
    const count = (wanted: string): number => outcomes.filter((outcome) => outcome.state === wanted).length;
    return {
      ...{ findings, scoring, notChecked, files: survey.files, commentDensity: survey.commentDensity },
      ...{ resolved: changes.resolved.length, dismissed: changes.dismissed.length },
      previous: isWhole(request) ? trendOf(scorings).at(-2) : undefined,
      subjects: { answered: answered.length, failed: count("failed"), deferred: count("deferred") },
      dropped: sum(reviews, ({ dropped }) => dropped),
      usage: totalUsage(outcomes),
    };
  });
}

/** What has been read after this audit. Where a domain's `whole` shelf is known, what is no longer on it is forgotten. */
function readAfter(state: CodeState, subjects: Subject[], whole: Survey["shelves"]): CodeState["read"] {
  const read = new Map(Object.entries(state.read));
  for (const { domain, parts } of subjects)
    read.set(domain, [...(read.get(domain) ?? []), ...parts.map(({ digest }) => digest)]);
  return Object.fromEntries(
    [...read].map(([domain, digests]) => {
      const current = whole[domain] && new Set(whole[domain].map(({ digest }) => digest));
      return [domain, [...new Set(digests)].filter((digest) => current?.has(digest) ?? true).sort()];
    }),
  );
}

function gapsOf({ skipped, unread, unparsed }: Survey, outcomes: Outcome<Subject, Review>[]): string[] {
  const failed = groupBy(
    outcomes.filter((outcome) => outcome.state === "failed"),
    ({ error }) => error,
  );
  const deferred = outcomes.filter(({ state }) => state === "deferred").length;
  const files = Object.entries(unread);
  return [
    ...[...failed].map(([error, each]) => `The model failed on ${plural(each.length, "subject")}: ${error}`),
    ...(deferred > 0 ? [`The token budget deferred ${plural(deferred, "subject")} to the next audit.`] : []),
    ...[...groupBy(skipped, ({ why }) => why)].map(
      ([why, rules]) => `${rules.map(({ rule }) => rule).join(", ")}: ${why}.`,
    ),
    ...[...groupBy(unparsed, extensionOf)].map(
      ([ending, each]) => `The rules cannot parse ${plural(each.length, `\`.${ending}\` file`)}.`,
    ),
    ...files.slice(0, 5).map(([path, why]) => `\`${path}\` ${why}.`),
    ...(files.length > 5 ? [`${plural(files.length - 5, "more file")} could not be read.`] : []),
  ];
}
