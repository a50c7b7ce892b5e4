import { ruleFinding } from "../audit/gaps/rule-findings.js";
import { runChecks } from "../checks/index.js";
import { codeRuleFindings } from "../code-audit/run-rules.js";
import { groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import { assignNames } from "../evidence/assign-names.js";
import type { Finding } from "../findings/finding.js";
import { withoutIgnored } from "../findings/ignore.js";
import { withSubjects } from "../findings/repeats.js";
import { Mentioned } from "../names/mentioned.js";
import { relativePath } from "../repos/paths.js";
import { CHECK_RULES } from "../workspace/config/check-defaults.js";
import { ownFolders } from "../workspace/own-files.js";
import type { Copies } from "./copies.js";
import { Objection } from "./edits.js";
import { type FixRequest, isAboutCode, lacksNames, type Mended } from "./task.js";

/** An edit cannot change the answers of other servers, and any edit at all would seem to answer an age. */
const NOT_REPEATED = ["external-link", "stale-page", "old-draft"];

export function canBeRepeated({ rule }: Finding): boolean {
  return !NOT_REPEATED.includes(rule);
}

/** What a finding faults, in words that stay the same while lines move and groups of names shrink. */
export function faultsOf(finding: Finding): string[] {
  const { rule, repo, path, subject, names, id } = finding;
  if (lacksNames(finding)) return names.map((name) => JSON.stringify(["lacks", repo, path, squash(name)]));
  const about = subject?.slice(0, 1) ?? (names.length > 0 ? names.map(squash) : [id]);
  return about.map((each) => JSON.stringify([rule, repo, path, each]));
}

/** What the rules find in the worktrees as they are. Whole sites are read, since an edit can break any page that links to it. */
export async function reaudit(copies: Copies, { findings }: FixRequest, signal?: AbortSignal): Promise<Finding[]> {
  const { config, paths } = copies.workspace;
  const manifests = copies.manifests();
  const found: Finding[] = [];
  for (const [repo, own] of groupBy(findings, (finding) => finding.repo)) {
    const root = copies.original.repos.get(repo)?.root ?? copies.treeOf(repo).base.checkout;
    const ours = ownFolders(copies.original).map((folder) => `/${relativePath(root, folder)}/`);
    const result = await runChecks({
      root: copies.repo(repo).root,
      repoName: repo,
      config: { ...config.checks, level: "deep", exclude: [...config.checks.exclude, ...ours] },
      sourceRoots: [...copies.workspace.repos.values()],
      only: CHECK_RULES.filter((rule) => !NOT_REPEATED.includes(rule)),
      cacheFolder: paths.cache,
      signal,
    });
    found.push(...withSubjects(result));
    if (own.some(isAboutCode))
      found.push(
        ...(await codeRuleFindings({ root: copies.repo(repo).root, repoName: repo, config: config.code, signal })),
      );
  }
  const assigned = await assignNames(copies.context(), manifests);
  for (const { area, docsRepo, pages } of manifests)
    for (const [index, { id: page_id, path }] of pages.entries())
      for (const group of assigned.get(area)?.[index] ?? [])
        found.push(ruleFinding(group, { repo: docsRepo.name, path, area, page_id }));
  return withoutIgnored(found, config.ignore);
}

/** Throws an `Objection` unless the edits of `tasks` closed what they should, and raised nothing. */
export function compareAudits(before: Finding[], after: Finding[], tasks: Mended[]): void {
  const allowed = new Map(
    [...groupBy(before.flatMap(faultsOf), (fault) => fault)].map(([key, all]) => [key, all.length]),
  );
  const closed = tasks.flatMap(({ mend }) => mend.closes);
  const replaced = squash(tasks.flatMap(({ mend }) => mend.patch.match(/^-.*/gm) ?? []).join());
  const take = (fault: string): boolean => {
    allowed.set(fault, (allowed.get(fault) ?? 0) - 1);
    return (allowed.get(fault) as number) >= 0;
  };
  for (const fault of closed) take(fault);
  for (const finding of after) {
    const surplus = faultsOf(finding).filter((fault) => !take(fault));
    if (surplus.some((fault) => closed.includes(fault)))
      throw new Objection(`The edit does not close it: ${finding.message}`);
    // A fuller list can bring more gaps to light, which were there before.
    const isOurDoing = !lacksNames(finding) || finding.names.some((name) => replaced.includes(squash(name)));
    if (surplus.length > 0 && isOurDoing)
      throw new Objection(`The edit raises ${finding.rule} in ${finding.path}: ${finding.message}`);
  }
}

/** Those of `names` that a page does not mention. */
export function unmentioned(path: string, text: string, names: string[]): string[] {
  const page = { path, text: text.replace(/<!--.*?-->/gs, "") };
  const mentioned = new Mentioned();
  mentioned.add(page);
  return names.filter((name) => mentioned.pagesWith(name, page).length === 0);
}
