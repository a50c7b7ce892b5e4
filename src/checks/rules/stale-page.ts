import { sum } from "../../common/collections.js";
import { plural } from "../../common/text.js";
import { countLineEnds } from "../../docs/lines.js";
import type { Page } from "../../docs/markdown/page.js";
import { matchFiles } from "../../repos/files.js";
import { isOfAnotherTime } from "../audience.js";
import { dateOf, docsHistory, lastChange } from "../dates.js";
import type { History } from "../history.js";
import type { Context, Rule, SourceRepo } from "../rule.js";
import { isProductFile, isSourceFile } from "../source-files.js";

const MIN_LINES = 40;
const MIN_SHARE = 0.5;
/** A change to a file that serves many pages says little about any one of them. */
const MAX_PAGES_A_FILE = 3;

interface SourceChange {
  repo: string;
  path: string;
  /** Both in lines. */
  changed: number;
  size: number;
}

export const stalePage: Rule = {
  id: "stale-page",
  category: "freshness",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A page's source has changed much since the page last did.",
  details: `A page's source is what the manifests map to it, and the source files that it links to or names, without tests, examples and files that are mapped to more than ${MAX_PAGES_A_FILE} pages. Much is at least ${MIN_LINES} lines and half of those files' present lines, white space aside. It needs git history.`,
  fix: "Read the page against the cited files. Any commit to the page clears the finding.",
  async *checkAll(context) {
    const history = await docsHistory(context);
    if (!history) return;
    const mappings = mappingCounts(context);
    for (const page of context.pages) {
      await context.pause();
      const since = lastChange(history, page.path);
      if (isOfAnotherTime(page.path) || since === undefined) continue;
      const { files, problem } = await changesOf(page, since, mappings, context);
      const changed = sum(files, (file) => file.changed);
      const place = { path: page.path, line: 1, subject: "" };
      if (changed >= MIN_LINES && changed >= MIN_SHARE * sum(files, (file) => file.size)) {
        const mostChanged = files.filter((file) => file.changed > 0).sort((a, b) => b.changed - a.changed);
        const evidence = mostChanged.slice(0, 3).map(({ repo, path }) => ({ repo, path, line: 1, quote: "" }));
        yield {
          ...place,
          evidence,
          message: `${plural(changed, "line")} of the page's source changed after the page last did, on ${dateOf(since)}.`,
        };
      } else if (problem) yield { ...place, message: problem, notChecked: true };
    }
  },
};

/** `problem` says why a repository's files are left out. */
async function changesOf(
  page: Page,
  since: number,
  mappings: Map<string, number>,
  context: Context,
): Promise<{ files: SourceChange[]; problem?: string }> {
  const files: SourceChange[] = [];
  let problem: string | undefined;
  for (const repo of context.sources) {
    const patterns = (context.mappedSources.get(page.path) ?? []).flatMap((source) =>
      source.repo.root === repo.root ? source.paths : [],
    );
    const tree = context.treeOf(repo);
    const paths = [
      ...new Set([
        ...patterns
          .flatMap((pattern) => matchFiles(tree.files, pattern))
          .filter((path) => isProductFile(path) && (mappings.get(`${repo.root}/${path}`) ?? 0) <= MAX_PAGES_A_FILE),
        ...linkedSources(page, repo, context),
      ]),
    ];
    if (patterns.length + paths.length === 0) continue;
    const history = await context.history(repo);
    problem ??= history.problem;
    const base =
      repo === context.repo ? history.touches.get(page.path)?.[0] : history.commits.find(({ time }) => time <= since);
    if (!base) continue;
    const changes = await changedLines(
      context,
      repo,
      base.sha,
      paths.filter((path) => isTouchedAfter(history, path, base.sha, since)),
    );
    for (const path of paths)
      files.push({ repo: repo.name, path, changed: changes.get(path) ?? 0, size: countLineEnds(tree.text(path)) });
  }
  return { files, problem };
}

/** By file, how many pages are mapped to it. */
function mappingCounts({ mappedSources, treeOf }: Context): Map<string, number> {
  const counts = new Map<string, number>();
  for (const sources of mappedSources.values()) {
    const files = sources.flatMap(({ repo, paths }) =>
      paths.flatMap((pattern) => matchFiles(treeOf(repo).files, pattern)).map((path) => `${repo.root}/${path}`),
    );
    for (const file of new Set(files)) counts.set(file, (counts.get(file) ?? 0) + 1);
  }
  return counts;
}

function isTouchedAfter(history: History, path: string, base: string, time: number): boolean {
  const last = history.touches.get(path)?.[0];
  return last !== undefined && last.sha !== base && last.time >= time;
}

function linkedSources(page: Page, repo: SourceRepo, context: Context): string[] {
  const tree = context.treeOf(repo);

  const linked =
    repo.root === context.repo.root
      ? context.corpus.linksOf(page.path).flatMap(({ target }) => (target.kind === "other" && target.path) || [])
      : [];
  // A link to a commit or a tag means to stay as it is.
  const onHost = page.links
    .flatMap(({ url }) => /\/blob\/(?:main|master|HEAD|develop|trunk)\/([^#?]+)/.exec(url)?.[1] ?? [])
    .filter((path) => path.includes("/"));
  const named = page.spans
    .map(({ text }) => text)
    .filter((text) => text.includes("/") && !context.corpus.siteOf(page.path)?.config);
  return [...linked, ...onHost, ...named].filter((path) => tree.has(path) && isSourceFile(path));
}

/** By file, the lines that are new or gone since a commit; a changed line counts once. */
async function changedLines(
  { signal }: Context,
  repo: SourceRepo,
  base: string,
  paths: string[],
): Promise<Map<string, number>> {
  const [{ git, splitNul }, { PLAIN_DIFF }] = await Promise.all([
    import("../../repos/git.js"),
    import("../history.js"),
  ]);
  const changes = new Map<string, number>();
  for (let at = 0; at < paths.length; at += 200) {
    const output = await git(
      repo.root,
      ["diff", "--numstat", "-w", "-z", ...PLAIN_DIFF, base, "HEAD", "--", ...paths.slice(at, at + 200)],
      { signal },
    );
    for (const [added, removed, path = ""] of splitNul(output).map((row) => row.split("\t")))
      changes.set(path, Math.max(Number(added), Number(removed)) || 0);
  }
  return changes;
}
