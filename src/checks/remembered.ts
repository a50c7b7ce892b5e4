import { listFiles } from "../repos/files.js";
import { DiskCache } from "../workspace/cache.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import { stampOf } from "../workspace/stamp.js";
import type { Workspace } from "../workspace/workspace.js";
import { scopeFilter } from "./in-scope.js";
import type { CheckOptions, CheckResult } from "./index.js";

/** `runChecks` for a workspace. It runs no rule while the files, commits and settings are the same and no date has come. */
export async function rememberedChecks(workspace: Workspace, options: CheckOptions): Promise<CheckResult> {
  const { signal, mappedSources, ...settings } = options;
  const mapped = [...(mappedSources ?? [])];
  const repos = [...(options.sourceRoots ?? []), ...mapped.flatMap(([, sources]) => sources.map(({ repo }) => repo))];
  const roots = [...new Set([options.root, ...repos.map(({ root }) => root)])];
  const listings = new Map(roots.map((root) => [root, withoutOwnFiles(workspace, root, listFiles(root))]));
  const stamps = await Promise.all([...listings].map(([root, files]) => stampOf(root, files, signal)));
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
