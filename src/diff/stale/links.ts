import { isSourceFile } from "../../checks/source-files.js";
import { isPagePath } from "../../docs/pages.js";
import { foldersAbove, nameOf } from "../../docs/tree.js";
import type { Citation, Finding } from "../../findings/finding.js";
import { filesUnder } from "../../repos/files.js";
import { citeLine, type OpenChange } from "../change.js";
import { type Revision, RevisionTree, textAt } from "../revision.js";
import type { Facts } from "./rule.js";

const RULES = ["broken-link", "broken-anchor", "broken-nav", "missing-path", "missing-script"] as const;

const SITE_FILE =
  /(^|\/)((mkdocs|zensical|book|docs|mint|hugo|_?config|conf|antora|_?toc|_?sidebars?|nav|_meta|vercel|netlify)(\.[\w-]+)?\.(ya?ml|toml|json|[cm]?[jt]s|py|adoc)|(docusaurus|astro|next)\.config\.\w+|_redirects|SUMMARY\.md)$/;
const SCRIPTS = /(^|\/)(package\.json|(GNU)?[Mm]akefile|.*\.mk)$/;
/** A line that can hold a heading, an anchor or a page's address. */
const TARGET = /^\s*(#|[=~^-]{3}|=+ |\.\. _|(slug|id|url|permalink|aliases):)|\b(id|name)=|\{:? ?#|\[\[|\[#/;

/** What the docs checks of links, paths and scripts report after the change, and did not before. */
export async function brokenLinks({ workspace, change, incomplete }: Facts): Promise<Finding[]> {
  const paths = pathsConcerned(change);
  if (paths?.length === 0) return [];
  const { runChecks } = await import("../../checks/index.js");
  const check = (revision: Revision, paths?: string[]): ReturnType<typeof runChecks> =>
    runChecks({
      ...{ root: revision.root, repoName: revision.name, tree: new RevisionTree(revision) },
      ...{ config: workspace.config.checks, only: RULES, paths },
    });
  const after = await check(change.after, paths);
  for (const { rule, why } of after.skipped) incomplete(`for ${rule}, ${why}`);
  if (after.findings.length === 0) return [];
  const oldPaths = new Map(change.files.map(({ path, oldPath }) => [path, oldPath]));
  const oldPathOf = (path: string): string => oldPaths.get(path) ?? path;
  const before = await check(change.before, [...new Set(after.findings.map(({ path }) => oldPathOf(path)))]);
  const known = new Set([
    ...before.findings.map(({ id, rule, path }) => `${rule} ${path} ${before.subjects.get(id)?.[0]}`),
    ...before.notChecked.map(({ rule, path, subject }) => `${rule} ${path} ${subject}`),
  ]);
  return after.findings.flatMap((finding) => {
    const subject = after.subjects.get(finding.id)?.[0] ?? "";
    if (known.has(`${finding.rule} ${oldPathOf(finding.path)} ${subject}`)) return [];
    const cause = causeOf(change, subject);
    return { ...finding, evidence: cause ? [cause, ...finding.evidence] : finding.evidence };
  });
}

/** The files in which the change can break a reference. Undefined for all. */
function pathsConcerned({ after, files }: OpenChange): string[] | undefined {
  const edited = files.filter(({ hunks, status }) => status !== "modified" || hunks.length > 0);
  if (edited.some(({ path }) => SITE_FILE.test(path) && !isSourceFile(path))) return undefined;
  const gone = edited.flatMap(({ status, oldPath }) => (status === "deleted" || status === "renamed" ? oldPath : []));
  const goneFolders = gone.flatMap(foldersAbove).filter((folder) => filesUnder(after.paths, folder).length === 0);
  const pages = edited.filter(({ path }) => isPagePath(path));
  const losesTarget = pages.filter(({ hunks }) =>
    hunks.some(({ removed }) => removed.some((line) => TARGET.test(line))),
  );
  const words = [
    ...[...gone, ...goneFolders, ...losesTarget.map(({ oldPath }) => oldPath)].map(stemOf),
    ...edited
      .filter(({ path }) => SCRIPTS.test(path))
      .flatMap(({ hunks }) =>
        hunks.flatMap(({ removed }) => removed.flatMap((line) => /^\s*"?([\w:.-]+)"?\s*:/.exec(line)?.[1] ?? [])),
      ),
  ].map((word) => word.toLowerCase());
  const mayRefer = (path: string): boolean => {
    const text = isPagePath(path) || SITE_FILE.test(path) ? textAt(after, path)?.toLowerCase() : undefined;
    return text !== undefined && words.some((word) => text.includes(word));
  };
  // A label or an id can be referred to without the name of its page.
  if (losesTarget.some(({ path }) => !/\.mdx?$/.test(path))) return undefined;
  return [...pages.map(({ path }) => path), ...(words.length > 0 ? after.paths.filter(mayRefer) : [])];
}

/** What a file and the addresses of its page have in common. */
function stemOf(path: string): string {
  return nameOf(path.replace(/(\/(_?index|readme))?(\.\w+)?\/?(#.*)?$/i, "")).replace(/^\d+[-_]/, "");
}

/** The file that a broken reference names and the change took away, or else the removed line that held its last word. */
function causeOf(change: OpenChange, subject: string): Citation | undefined {
  const gone = change.files.find(
    ({ oldPath, status }) => (status === "deleted" || status === "renamed") && stemOf(oldPath) === stemOf(subject),
  );
  if (gone) return { repo: change.after.name, path: gone.oldPath, line: 1, quote: "" };
  const words = (/[\w:-]+$/.exec(subject)?.[0] ?? "").toLowerCase().match(/[a-z\d]+/g);
  for (const { oldPath, oldText, hunks } of words ? change.files : [])
    for (const { oldLine, removed } of hunks) {
      const at = removed.findIndex((line) => words?.every((word) => line.toLowerCase().includes(word)));
      if (at >= 0) return citeLine(change, oldPath, oldText, oldLine + at);
    }
  return undefined;
}
