import { cached, sum } from "../common/collections.js";
import { AuditError, messageOf } from "../common/errors.js";
import { createPace } from "../common/pace.js";
import { Corpus } from "../docs/corpus.js";
import type { Page } from "../docs/markdown/page.js";
import { isOwnReport } from "../docs/own-report.js";
import { nameOf, Tree } from "../docs/tree.js";
import type { Finding } from "../findings/finding.js";
import { findingId } from "../findings/identity.js";
import { countRepeats } from "../findings/repeats.js";
import { listFiles } from "../repos/files.js";
import { realPath } from "../repos/paths.js";
import type { CheckRuleId } from "../workspace/config/check-defaults.js";
import type { ChecksConfig } from "../workspace/config/checks.js";
import { type Grader, graderOf } from "./directives.js";
import type { History } from "./history.js";
import { scopeFilter } from "./in-scope.js";
import { Packages } from "./packages.js";
import { placedOn } from "./replacement.js";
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

export interface CheckResult {
  findings: Finding[];
  /** The rules that ran in full. What one of them no longer reports is mended, unless `notChecked` or `unreadPages` has it. */
  checkedRules: string[];
  notChecked: NotChecked[];
  unreadPages: string[];
  /** Rules that were due but could not run in full. */
  skipped: { rule: string; why: string }[];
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
  const { root, repoName, config, paths, changed, only } = options;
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
  const result: CheckResult = {
    findings: [],
    checkedRules: [],
    notChecked: [],
    unreadPages,
    skipped: [],
    pages: due.length + unreadPages.length,
    links: sum(due, ({ path }) => corpus.linksOf(path).length) + sum(corpus.sites, (site) => site.navigation.length),
    generators,
    subjects: new Map(),
    isInScope,
    validUntil: 0,
  };

  const graders = new Map<string, Grader>();
  for (const rule of RULES.filter((one) => isOn(one, config) && (only?.includes(one.id) ?? true))) {
    const gaps = new Set<string>();
    const reports = await reportsOf(rule, pages, { ...context, pages: due, incomplete: (why) => gaps.add(why) });
    if (gaps.size === 0) result.checkedRules.push(rule.id);
    for (const why of gaps) result.skipped.push({ rule: rule.id, why });
    const identityOf = countRepeats();
    for (const { path, line, subject, message, notChecked, replacement, names = [], evidence = [] } of reports
      .filter(isDue)
      .sort((a, b) => a.line - b.line)) {
      const identity = identityOf(path, subject);
      const id = findingId(rule.id, repoName, path, ...identity);
      result.subjects.set(id, identity);
      const page = corpus.siteOf(path) && corpus.page(path);
      const grader = page && cached(graders, path, () => graderOf(page, corpus.tree.text(path)));
      const severity = grader?.(rule.id, line) ?? config.rules[rule.id] ?? rule.severity;
      if (severity === "off") continue;
      const placed = replacement && placedOn(corpus.tree.text(path).split("\n", line).at(-1) ?? "", replacement);
      if (notChecked) result.notChecked.push({ id, rule: rule.id, path, line, subject, why: message });
      else
        result.findings.push({
          id,
          rule: rule.id,
          severity,
          tier: rule.tier,
          origin: "rule",
          message,
          repo: repoName,
          path,
          line,
          names,
          evidence,
          ...(placed && { replacement: placed }),
        });
    }
  }
  result.findings.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path) || a.line - b.line);
  return { ...result, validUntil: corpus.tree.clock.validUntil };
}

function isOn(rule: Rule, config: ChecksConfig): boolean {
  return (
    config.rules[rule.id] !== "off" &&
    (config.level !== "quick" || rule.level === "quick") &&
    (rule.isWanted?.(config) ?? true)
  );
}

/** A rule that fails on one page, or on a damaged repository, says so and spoils nothing else. */
async function reportsOf(rule: Rule, pages: Page[], context: Context): Promise<Report[]> {
  const reports: Report[] = [];
  const fail = (where: string, error: unknown): void => {
    context.signal?.throwIfAborted();
    context.tree.clock.expire();
    context.incomplete(`it failed${where} (${messageOf(error).split("\n")[0]})`);
  };
  for (const page of rule.checkPage ? pages : []) {
    await context.pause();
    try {
      for (const report of rule.checkPage?.(page, context) ?? []) reports.push({ ...report, path: page.path });
    } catch (error) {
      fail(` on ${page.path}`, error);
    }
  }
  try {
    for await (const report of rule.checkAll?.(context) ?? []) reports.push(report);
  } catch (error) {
    fail("", error);
  }
  return reports;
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
