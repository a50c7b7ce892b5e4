import { cached, sum } from "../common/collections.js";
import { AuditError } from "../common/errors.js";
import { createPace } from "../common/pace.js";
import { Corpus } from "../docs/corpus.js";
import type { Page } from "../docs/markdown/page.js";
import { isOwnReport } from "../docs/own-report.js";
import { nameOf, Tree } from "../docs/tree.js";
import type { Finding } from "../findings/finding.js";
import { placedOn } from "../findings/replacement.js";
import { findingMaker, turnedOn } from "../findings/rule.js";
import { applyRules, type Coverage, coverageOf } from "../findings/rule-engine.js";
import { listFiles } from "../repos/files.js";
import { realPath } from "../repos/paths.js";
import { redact } from "../repos/redact.js";
import type { CheckRuleId } from "../workspace/config/check-defaults.js";
import type { ChecksConfig } from "../workspace/config/checks.js";
import { type Grader, graderOf } from "./directives.js";
import type { History } from "./history.js";
import { scopeFilter } from "./in-scope.js";
import { Packages } from "./packages.js";
import type { Context, MappedSources, Report, Rule, SourceRepo } from "./rule.js";
import { RULES } from "./rules/index.js";

export interface CheckOptions {
  root: string;
  /** Default: what is on disk at `root`. */
  tree?: Tree;
  repoName: string;
  /** Without a `level`, all rules run. */
  config: ChecksConfig;
  /** Other repositories whose code the docs describe. */
  sourceRoots?: SourceRepo[];
  mappedSources?: MappedSources;
  /** By root, the files that count as its code. Default: all. */
  listings?: ReadonlyMap<string, string[]>;
  /** Files and folders to report on. Default: all. Links are still resolved against everything. */
  paths?: string[];
  /** Report only on these files, and on what their change broke elsewhere. */
  changed?: string[];
  /** Run no rules but these. */
  only?: readonly CheckRuleId[];
  /** Default: the user's cache. */
  cacheFolder?: string;
  signal?: AbortSignal;
}

/** Something that may or may not be at fault. `id` is the one that its finding would have. */
export type NotChecked = Pick<Finding, "id" | "rule" | "path" | "line"> & { subject: string; why: string };

/** What one of `checkedRules` no longer reports is mended, unless `notChecked` or `unreadPages` has it. */
export interface CheckResult extends Coverage {
  findings: Finding[];
  notChecked: NotChecked[];
  unreadPages: string[];
  pages: number;
  /** How many of their links and navigation entries stay within the repository or its site. */
  links: number;
  generators: string[];
  /** By id, what it was made from beside the rule, repository and path, so that it can be made for another path. */
  subjects: Map<string, string[]>;
  isInScope(path: string): boolean;
  /** Until when, in milliseconds since 1970, the same files and commits give the same result. */
  validUntil: number;
}

export async function runChecks(options: CheckOptions): Promise<CheckResult> {
  const { root, config, paths, changed, only } = options;
  if (realPath(root) === undefined) throw new AuditError(`${root} does not exist, so its docs cannot be checked.`);
  const corpus = new Corpus(options.tree ?? new Tree(root, listFiles(root)));
  const isInScope = scopeFilter(config.exclude, paths);
  const changedFiles = changed && new Set(changed);
  const changedStems = new Set(changed?.map(stemOf));
  const isDue = ({ path, cause }: Pick<Report, "path" | "cause">): boolean =>
    isInScope(path) &&
    (!changedFiles || changedFiles.has(path) || (cause !== undefined && changedStems.has(stemOf(cause))));

  const context = openContext(options, corpus);
  const pages: Page[] = [];
  const unreadPages: string[] = [];
  for (const file of corpus.files) {
    await context.pause();
    // A symlink on GitHub only shows where it leads.
    if (!isInScope(file) || (!corpus.siteOf(file)?.config && corpus.tree.isSymlink(file))) continue;
    if (isOwnReport(corpus.tree.text(file))) continue;
    const page = corpus.page(file);
    if (page) pages.push(page);
    else unreadPages.push(file);
  }
  const due = pages.filter(isDue);
  const generators = [...new Set(due.flatMap(({ path }) => corpus.siteOf(path)?.generator ?? []))];
  const isWanted = (rule: Rule): boolean =>
    (config.level !== "quick" || rule.level === "quick") &&
    (rule.isWanted?.(config) ?? true) &&
    (only?.includes(rule.id) ?? true);
  const outcomes = await applyRules<Rule, Report, Page>(turnedOn(RULES, config.rules).filter(isWanted), {
    files: pages,
    checkFile: (rule, page, incomplete) => rule.checkPage?.(page, { ...context, pages: due, incomplete }),
    checkAll: (rule, incomplete) => rule.checkAll?.({ ...context, pages: due, incomplete }),
    pause: context.pause,
  });
  if (outcomes.some(({ hasFailed }) => hasFailed)) corpus.tree.clock.expire();
  return {
    ...gradedIn(
      corpus,
      outcomes.map(({ rule, reports }) => [rule, reports.filter(isDue)]),
      options,
    ),
    ...coverageOf(outcomes),
    unreadPages,
    pages: due.length + unreadPages.length,
    links: sum(due, ({ path }) => corpus.linksOf(path).length) + sum(corpus.sites, (site) => site.navigation.length),
    generators,
    isInScope,
    validUntil: corpus.tree.clock.validUntil,
  };
}

/** What the config and the pages' own comments leave of the reports. */
function gradedIn(
  corpus: Corpus,
  found: [Rule, Report[]][],
  { repoName, config }: CheckOptions,
): Pick<CheckResult, "findings" | "notChecked" | "subjects"> {
  const result: ReturnType<typeof gradedIn> = { findings: [], notChecked: [], subjects: new Map() };
  const graders = new Map<string, Grader>();
  for (const [rule, reports] of found) {
    const findingOf = findingMaker(rule, repoName, config.rules);
    for (const report of reports.sort((a, b) => a.line - b.line)) {
      const { subject, ...finding } = findingOf(report);
      const { id, path, line, message } = finding;
      result.subjects.set(id, subject);
      const page = corpus.siteOf(path) && corpus.page(path);
      const grader = page && cached(graders, path, () => graderOf(page, corpus.tree.text(path)));
      const severity = grader?.(rule.id, line) ?? finding.severity;
      if (severity === "off") continue;
      const replacement =
        report.replacement && placedOn(corpus.tree.text(path).split("\n", line).at(-1) ?? "", report.replacement);
      const evidence = (report.evidence ?? []).map((cited) => ({ ...cited, quote: redact(cited.quote) }));
      if (report.notChecked)
        result.notChecked.push({ id, rule: rule.id, path, line, subject: report.subject, why: message });
      else result.findings.push({ ...finding, severity, evidence, ...(replacement && { replacement }) });
    }
  }
  result.findings.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path) || a.line - b.line);
  return result;
}

function openContext(options: CheckOptions, corpus: Corpus): Omit<Context, "pages" | "incomplete"> {
  const {
    root,
    repoName,
    config,
    signal,
    cacheFolder,
    listings,
    sourceRoots = [],
    mappedSources = new Map(),
  } = options;
  const repo = { name: repoName, root };
  const mappedRepos = [...(mappedSources as MappedSources).values()].flatMap((sources) =>
    sources.map((source) => source.repo),
  );
  const others = [...sourceRoots, ...mappedRepos].filter((one) => one.root !== root);
  const sources = [repo, ...new Map(others.map((one) => [one.root, one])).values()];
  const trees = new Map(listings ? [] : [[root, corpus.tree]]);
  const histories = new Map<string, Promise<History>>();
  const pace = createPace();
  return {
    ...{ repo, sources, mappedSources, config, cacheFolder, corpus, signal },
    tree: corpus.tree,
    packages: new Packages(corpus.tree),
    treeOf: (source) =>
      cached(trees, source.root, () => new Tree(source.root, listings?.get(source.root) ?? listFiles(source.root))),
    history: (source) =>
      cached(histories, source.root, async () => (await import("./history.js")).readHistory(source, signal)),
    async pause() {
      signal?.throwIfAborted();
      await pace();
    },
  };
}

/** What a file and the URLs of its page have in common. */
function stemOf(path: string): string {
  return nameOf(path.replace(/(\/(_?index|readme))?(\.\w+)?\/?$/i, ""))
    .replace(/^\d+[-_]/, "")
    .toLowerCase();
}
