import type { Tree } from "../code/tree.js";
import { abortable, lazy, shared } from "../common/sharing.js";
import type { DocsIndex } from "../names/docs-index.js";
import { enabledManifests, type Manifest } from "../workspace/manifest.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { type AssignedNames, assignNames } from "./assign-names.js";
import { Context } from "./context.js";
import type { PageText } from "./page-text.js";
import type { Sources } from "./sources.js";
import { type PageSurvey, surveyPage } from "./survey.js";

export type { PageSurvey } from "./survey.js";

export interface Evidence {
  /** The area's pages in manifest order. Concurrent surveys share their work. */
  survey(manifest: Manifest, signal?: AbortSignal): AsyncIterable<PageSurvey>;
  /** The whole docs site that the area's pages are part of. */
  docs(manifest: Pick<Manifest, "docsRepo">): Promise<DocsIndex>;
  files(repo: Repo): string[];
  page(repo: Repo, path: string): PageText | { problem: string };
  tree(repo: Repo): Tree;
  sources: Sources;
}

/** The evidence of one audit. Open it anew to see files that have changed since. */
export function openEvidence(workspace: Workspace): Evidence {
  const enabled = lazy(() => enabledManifests(workspace));
  const context = new Context(workspace, (repo) =>
    enabled().flatMap(({ docsRepo, pages }) => (docsRepo.name === repo.name ? pages.map(({ path }) => path) : [])),
  );
  const assignments = new Map<string, Promise<AssignedNames>>();
  const namesFor = (manifest: Manifest): Promise<AssignedNames> =>
    enabled().some(({ area }) => area === manifest.area)
      ? shared(assignments, "", () => assignNames(context, enabled()))
      : shared(assignments, manifest.area, () => assignNames(context, [...enabled(), manifest]));

  return {
    async *survey(manifest, signal) {
      const names = (await abortable(namesFor(manifest), signal)).get(manifest.area) ?? [];
      for (const [index, page] of manifest.pages.entries()) {
        await context.pace();
        signal?.throwIfAborted();
        yield await surveyPage(context, manifest, page, names[index] ?? [], signal);
      }
    },
    docs: (manifest) => context.docs(manifest.docsRepo),
    files: (repo) => context.sources.list(repo),
    page: (repo, path) => context.page(repo, path),
    tree: (repo) => context.sources.tree(repo),
    sources: context.sources,
  };
}
