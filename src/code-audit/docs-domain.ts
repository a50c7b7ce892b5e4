import { ruleFinding } from "../audit/gaps/rule-findings.js";
import { runChecks } from "../checks/index.js";
import { readSource } from "../code/tree.js";
import { sitePages } from "../docs/pages.js";
import { withSubjects } from "../findings/repeats.js";
import { compareDocs, isOtherDocs } from "../names/index.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import type { Project } from "./project.js";
import type { RuleResult } from "./run-rules.js";

const NAME_RULES = ["undocumented-name", "documented-elsewhere", "wrong-default", "removed-entry", "broken-sample"];

/** The docs checks, and the gaps between the repository's pages and its own code. */
export async function auditDocs({ config, paths }: Workspace, repo: Repo, project: Project): Promise<RuleResult> {
  const checked = await runChecks({
    ...{ root: repo.root, repoName: repo.name, cacheFolder: paths.cache, signal: project.signal },
    config: { ...config.checks, level: config.checks.level ?? "quick" },
  });
  const files = project.readable();
  const read = (path: string): string | undefined => {
    const source = readSource(repo, path);
    return "text" in source ? source.text : undefined;
  };
  const pageAt = (path: string): { path: string; text: string } => ({ path, text: read(path) ?? "" });
  const pages = sitePages(repo.root, files);
  const { groups } = await compareDocs({
    pages: pages.map(pageAt),
    otherPages: files.filter(isOtherDocs).map(pageAt),
    trees: [{ name: repo.name, paths: files, read }],
    ignoredNames: config.ignore.names,
  });
  const gaps = pages.flatMap((path, at) =>
    (groups[at] ?? []).flatMap((group) =>
      group.isLead
        ? []
        : {
            ...ruleFinding(group, { repo: repo.name, path, area: "", page_id: "" }),
            area: undefined,
            page_id: undefined,
          },
    ),
  );
  const health = withSubjects(checked);
  return {
    findings: [...health, ...gaps]
      .filter(({ path }) => project.has(path))
      .map((finding) => ({ ...finding, domain: "docs", effort: "small" })),
    checkedRules: [...checked.checkedRules, ...NAME_RULES],
    skipped: checked.skipped,
  };
}
