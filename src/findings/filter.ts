import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Entry } from "./entry.js";
import type { Tier } from "./finding.js";
import { readEntries } from "./ledger.js";
import { LedgerFiles } from "./ledger-files.js";
import { ranked } from "./rank.js";
import { scopeOfRepo } from "./scope.js";
import { isAtLeast, type Severity } from "./severity.js";
import { isActive, type Status } from "./status.js";

export interface Filter {
  /** Scopes; `checks` and `code` stand for those of every repository. */
  area?: string[];
  /** A page's id, its path, or a glob of paths. */
  page?: string;
  /** `open`, the default, takes in new and reopened findings. */
  status?: (Status | "all")[];
  /** The least. */
  severity?: Severity;
  tier?: Tier[];
  rule?: string[];
  /** Bounds on the day of the last event, both included. */
  since?: string;
  until?: string;
  /** Words that must all occur. */
  text?: string;
}

/** The entries that pass every part of `filter`, in the order of reports. */
export function listEntries(workspace: Workspace, filter: Filter): Entry[] {
  // A slip must not read as "no findings".
  const areas = ["checks", "code", ...new LedgerFiles(workspace).scopes()];
  const hasManifest = (area: string): boolean => fs.existsSync(path.join(workspace.paths.manifests, `${area}.toml`));
  const unknown = filter.area?.find((area) => !areas.includes(area) && !hasManifest(area));
  if (unknown !== undefined) {
    throw new UsageError(
      `There is no area "${unknown}".${didYouMean(unknown, areas) || ' Name a manifest, "checks" or "code".'}`,
    );
  }
  return ranked(readEntries(workspace).filter(matcherOf(filter)));
}

function matcherOf(filter: Filter): (entry: Entry) => boolean {
  const { area, page, status = ["open"], severity = "low", rule, since = "", until = "9999", text = "" } = filter;
  const isPath = page ? picomatch(page, { dot: true }) : undefined;
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  return (entry) => {
    const day = entry.history.at(-1)?.at.slice(0, 10) ?? "";
    return (
      status.some((wanted) => wanted === "all" || wanted === entry.status || (wanted === "open" && isActive(entry))) &&
      isAtLeast(entry.severity, severity) &&
      (!area || area.includes(entry.scope) || area.includes(scopeOfRepo(entry.scope)?.kind ?? entry.scope)) &&
      (!isPath || entry.page_id === page || entry.path === page || isPath(entry.path)) &&
      (!filter.tier || filter.tier.some((tier) => tier === entry.tier)) &&
      (!rule || rule.includes(entry.rule)) &&
      since <= day &&
      day <= until &&
      words.every((word) => textOf(entry).includes(word))
    );
  };
}

function textOf({ message, path, names, evidence }: Entry): string {
  const code = evidence.flatMap((citation) => [citation.path, citation.quote]);
  return [message, path, ...names, ...code].join("\n").toLowerCase();
}
