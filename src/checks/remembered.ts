import { openEvidence } from "../evidence/index.js";
import { DiskCache } from "../workspace/cache.js";
import type { Workspace } from "../workspace/workspace.js";
import { scopeFilter } from "./in-scope.js";
import type { CheckOptions, CheckResult } from "./index.js";

/** `runChecks` for a workspace. It runs no rule while the files, commits and settings are the same and no date has come. */
export async function rememberedChecks(
  workspace: Workspace,
  options: CheckOptions,
  { sources } = openEvidence(workspace),
): Promise<CheckResult> {
  const { signal, mappedSources, ...settings } = options;
  const mapped = [...(mappedSources ?? [])];
  const repos = [
    options,
    ...(options.sourceRoots ?? []),
    ...mapped.flatMap(([, ofPage]) => ofPage.map(({ repo }) => repo)),
  ];
  const listings = new Map(repos.map((repo) => [repo.root, sources.list(repo)]));
  const stamps = await Promise.all([...listings.keys()].map((root) => sources.stamp({ root })));
  const stored = await new DiskCache(workspace).remember(
    ["checks", settings, mapped, stamps],
    async () => {
      const { runChecks } = await import("./index.js");
      const { subjects, isInScope: _, ...result } = await runChecks({ ...options, listings });
      return { ...result, subjects: [...subjects] };
    },
    ({ validUntil }) => Date.now() < validUntil,
  );
  return {
    ...stored,
    subjects: new Map(stored.subjects),
    isInScope: scopeFilter(options.config.exclude, options.paths),
  };
}
