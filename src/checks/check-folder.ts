import path from "node:path";
import { UsageError } from "../common/errors.js";
import { join } from "../docs/tree.js";
import { withoutIgnored } from "../findings/ignore.js";
import { realPath } from "../repos/paths.js";
import type { Outcome } from "./format.js";
import { runChecks } from "./index.js";
import { changedSince, scopeOf } from "./scope.js";
import { loadSettings } from "./settings.js";
import { summarize } from "./summary.js";

// From here, so that the command loads one module, which the build makes self-contained.
export { printoutOf } from "./format.js";

export interface CheckFlags {
  config?: string;
  level?: "quick" | "deep";
  exclude?: string[];
  since?: string;
  source?: string[];
  external?: boolean;
  allowPrivate?: boolean;
  baseline?: string;
  updateBaseline?: boolean;
}

/** What `docs-audit check` does. Paths in the outcome start from the folder that the arguments name. */
export async function checkFolder(args: string[], flags: CheckFlags): Promise<Outcome> {
  if (flags.updateBaseline && (flags.baseline === undefined || flags.since !== undefined))
    throw new UsageError("--update-baseline needs --baseline FILE, and cannot be used with --since.");
  const { folder, root, prefix, paths } = scopeOf(args);
  const { checks, ignore } = await loadSettings(folder, flags.config);
  const baselines =
    flags.baseline === undefined ? undefined : { ...(await import("./baseline.js")), file: flags.baseline };
  let known = flags.updateBaseline ? undefined : baselines?.readBaseline(baselines.file);
  const sourceRoots = (flags.source ?? []).map((written) => {
    const source = realPath(written);
    if (source === undefined) throw new UsageError(`--source ${written} does not exist. Name a checkout of the code.`);
    return { name: path.basename(source), root: source };
  });
  const external = {
    ...checks.external,
    enabled: flags.external ?? checks.external.enabled,
    allow_private: flags.allowPrivate ?? checks.external.allow_private,
  };
  // A pattern with a slash starts from DIR, as in a .gitignore there.
  const excluded = (flags.exclude ?? []).map((glob) => (/[\\/]./.test(glob) ? `/${join(prefix, glob)}` : glob));
  const result = await runChecks({
    root,
    // Not the folder's name, which differs from one checkout to the next, and is part of each id.
    repoName: ".",
    config: {
      ...checks,
      level: flags.level ?? checks.level ?? "quick",
      exclude: [...checks.exclude, ...excluded],
      external,
    },
    sourceRoots,
    paths,
    changed: flags.since === undefined ? undefined : await changedSince(root, flags.since),
  });
  const findings = ignore ? withoutIgnored(result.findings, ignore) : result.findings;
  if (flags.updateBaseline) {
    const undecided = new Set(result.notChecked.map(({ id }) => id));
    baselines?.updateBaseline(
      baselines.file,
      findings,
      (entry) =>
        result.checkedRules.includes(entry.rule) &&
        !undecided.has(entry.id) &&
        result.isInScope(entry.path) &&
        !result.unreadPages.includes(entry.path),
    );
    known = new Set(findings.map(({ id }) => id));
  }
  const fromFolder = <Item extends { path: string }>(item: Item): Item =>
    prefix === "" ? item : { ...item, path: path.posix.relative(`/${prefix}`, `/${item.path}`) };
  const all = findings.map((finding) => ({
    ...fromFolder(finding),
    evidence: finding.evidence.map((cited) => (cited.repo === "." ? fromFolder(cited) : cited)),
  }));
  const shown = all.filter(({ id }) => !known?.has(id));
  return {
    findings: shown,
    notChecked: result.notChecked.map(fromFolder),
    summary: summarize({ ...result, findings: all }, shown),
    prefix: prefix && `${prefix}/`,
  };
}
