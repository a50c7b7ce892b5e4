import path from "node:path";
import { z } from "zod";
import { groupBy } from "../common/collections.js";
import { oneLine } from "../common/text.js";
import { type Entry, entrySchema } from "../findings/entry.js";
import type { Changes } from "../findings/ledger.js";
import { ranked, rankOf } from "../findings/rank.js";
import { countBySeverity, SEVERITIES } from "../findings/severity.js";
import { STATUSES, type Status } from "../findings/status.js";
import { type Note, pageOutcomeSchema, type RunMetadata, usageSchema } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { Privacy } from "./privacy.js";
import { countOutcomes, countsOf, pagesOf, sectionsOf, totalUsage, warningsOf } from "./run-facts.js";
import { clip, remarksOf, type Shown } from "./shown.js";

// The digest is a workflow's result, so every list and text in it has a bound.
const MAX_HIGHLIGHTS = 10;
const MAX_ALIKE = 2;
const MAX_ITEMS = 20;
const MAX_TEXT = 400;

const countsSchema = z.record(z.enum(STATUSES), z.number());
const outcomesSchema = z.record(pageOutcomeSchema.shape.outcome, z.number());

function sampleSchema<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ total: z.ZodNumber; first: z.ZodArray<Item> }> {
  return z.object({ total: z.number(), first: z.array(item) });
}

export const digestSchema = z.object({
  version: z.literal(1),
  audit_id: z.string(),
  mode: z.enum(["rules", "model"]),
  model: z.string().optional(),
  /** False when an area or a page failed. */
  complete: z.boolean(),
  /** In the audited areas, less those that the next two count. */
  findings: countsSchema,
  /** Open notes. */
  notes: z.number().optional(),
  /** Closed by this audit, though nothing was mended. */
  retired: z.number().optional(),
  /** New and reopened findings: what `--fail-on` counts. */
  new_by_severity: z.record(z.enum(SEVERITIES), z.number()),
  /** The best of them, each with its first citation. */
  highlights: z.array(entrySchema.omit({ history: true, replacement: true, stays_open: true, fix_branch: true })),
  pages: outcomesSchema,
  usage: usageSchema,
  areas: z.array(
    z.object({
      area: z.string(),
      run_id: z.string(),
      report: z.string(),
      findings: countsSchema,
      pages: outcomesSchema,
    }),
  ),
  /** Without `page`, the whole area failed. */
  failures: sampleSchema(z.object({ area: z.string(), page: z.string().optional(), error: z.string() })),
  deferred: sampleSchema(z.object({ area: z.string(), page: z.string() })),
  warnings: sampleSchema(z.string()),
  drift: sampleSchema(z.string()),
  /** The HTML report. */
  report: z.string(),
});

export type Digest = z.output<typeof digestSchema>;

interface DigestInput {
  auditId: string;
  mode: Digest["mode"];
  runs: { metadata: RunMetadata; changes: Changes; reportPath: string }[];
  /** What the audit retired, in whichever scope. */
  retired?: Entry[];
  failedAreas: { area: string; error: string }[];
  drift: Note[];
}

export function overviewPath({ paths }: Workspace): string {
  return path.join(paths.artifacts, "report.html");
}

export function buildDigest(workspace: Workspace, input: DigestInput): Digest {
  const { auditId, mode, runs, failedAreas, drift } = input;
  const privacy = new Privacy(workspace);
  const pages = runs.flatMap(({ metadata }) =>
    pagesOf(metadata, privacy).map((page) => ({ ...page, area: metadata.area })),
  );
  const having = (outcome: string): typeof pages => pages.filter((page) => page.outcome === outcome);
  const changes = merged([...runs.map((run) => run.changes), { resolved: input.retired }]);
  const { notes, retired, ...findings } = countsOf(sectionsOf(changes));
  const news = [...changes.new, ...changes.reopened];
  const failures = [
    ...failedAreas.map(({ area, error }) => ({ area, error: short(privacy.error(error)) })),
    ...having("failed").map(({ area, path, title, error = "" }) => ({
      area,
      page: short(path || title),
      error: short(error),
    })),
  ];
  const warnings = [
    ...runs.flatMap(({ metadata }) => warningsOf(metadata, privacy)),
    ...having("missing").map(({ area, path }) => `A page of \`${area}\` cannot be read${path && `: \`${path}\``}.`),
  ];
  return {
    version: 1,
    audit_id: auditId,
    mode,
    model: runs.find(({ metadata }) => metadata.model !== undefined)?.metadata.model,
    complete: failures.length === 0,
    findings,
    notes,
    retired,
    new_by_severity: countBySeverity(news),
    highlights: best(news).map((entry) => highlightOf(privacy.finding(entry))),
    pages: countOutcomes(pages),
    usage: totalUsage(pages),
    areas: runs.map(({ metadata, changes, reportPath }) => ({
      area: metadata.area,
      run_id: metadata.run_id,
      report: reportPath,
      findings: countsByStatus(changes),
      pages: countOutcomes(Object.values(metadata.pages)),
    })),
    failures: sample(failures),
    deferred: sample(having("deferred").map(({ area, path, title }) => ({ area, page: short(path || title) }))),
    warnings: sample(folded(warnings)),
    drift: sample(privacy.notes(drift).map(short)),
    report: overviewPath(workspace),
  };
}

/** A finding that two areas report counts once. */
function merged(all: Partial<Changes>[]): Changes {
  const changes: Changes = { new: [], reopened: [], open: [], resolved: [], dismissed: [] };
  const counted = new Set<string>();
  for (const status of STATUSES) {
    for (const entry of all.flatMap((each) => each[status] ?? [])) {
      if (!counted.has(entry.id)) changes[status].push(entry);
      counted.add(entry.id);
    }
  }
  return changes;
}

function countsByStatus(changes: Changes): Record<Status, number> {
  const { notes, retired, ...counts } = countsOf(sectionsOf(changes));
  return counts;
}

/** The worst first, but varied: files, scopes and rules take turns, and one fault all over a file comes last. */
function best<Item extends Shown>(findings: Item[]): Item[] {
  const inTurns = (items: Item[], keyOf: (item: Item) => string): Item[] =>
    [...groupBy(items, (item) => `${rankOf(item)}:${keyOf(item)}`).values()]
      .flatMap((group) => group.map((item, turn) => ({ item, turn })))
      .sort((a, b) => a.turn - b.turn)
      .map(({ item }) => item);
  const byFile = inTurns(findings, ({ repo, path }) => `${repo}:${path}`);
  const byScope = inTurns(byFile, ({ scope }) => `${scope}`);
  const varied = ranked(inTurns(byScope, ({ rule }) => rule));
  const alike = groupBy(varied, ({ rule, repo, path }) => `${rule}:${repo}:${path}`);
  const repeats = new Set([...alike.values()].flatMap((group) => group.slice(MAX_ALIKE)));
  return ranked([...varied.filter((item) => !repeats.has(item)), ...repeats].slice(0, MAX_HIGHLIGHTS));
}

/** Lines that differ only in their paths become one. */
function folded(lines: string[]): string[] {
  const shapeOf = (line: string): string => line.replace(/\S+/g, (word) => (/\w[./]\w/.test(word) ? "" : word));
  return [...groupBy(new Set(lines), shapeOf).values()].map(
    ([first = "", ...rest]) => short(first) + (rest.length > 0 ? ` (And ${rest.length} more like it.)` : ""),
  );
}

function highlightOf(finding: ReturnType<Privacy["finding"]>): Digest["highlights"][number] {
  return digestSchema.shape.highlights.element.parse({
    ...finding,
    message: [finding.message, ...remarksOf(finding)].map(short).join(" "),
    suggestion: finding.suggestion && short(finding.suggestion),
    names: finding.names.slice(0, MAX_ITEMS).map(short),
    evidence: finding.evidence.slice(0, 1).map((citation) => ({ ...citation, quote: short(citation.quote) })),
  });
}

function sample<Item>(items: Item[]): { total: number; first: Item[] } {
  return { total: items.length, first: items.slice(0, MAX_ITEMS) };
}

function short(text: string): string {
  return clip(oneLine(text), MAX_TEXT);
}
