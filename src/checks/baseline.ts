import { z } from "zod";
import { UsageError } from "../common/errors.js";
import type { Finding } from "../findings/finding.js";
import { readStored, writeStored } from "../workspace/store.js";

/** What `--format json` prints is a baseline too. */
const baselineSchema = z.object({
  findings: z.array(z.looseObject({ id: z.string(), rule: z.string(), path: z.string() })),
});
const REMEDY = "Restore it from git, or delete it and run with --update-baseline.";

export function readBaseline(file: string): Set<string> {
  const baseline = readStored(file, baselineSchema, REMEDY);
  if (!baseline) throw new UsageError(`The baseline ${file} does not exist. Add --update-baseline to write it.`);
  return new Set(baseline.findings.map(({ id }) => id));
}

/** Replaces the entries that this run could judge and keeps the others. Without lines, so that its diffs stay small. */
export function updateBaseline(
  file: string,
  findings: Finding[],
  wasJudged: (entry: Pick<Finding, "id" | "rule" | "path">) => boolean,
): void {
  const kept = readStored(file, baselineSchema, REMEDY)?.findings.filter((entry) => !wasJudged(entry)) ?? [];
  const entries = new Map(
    [...kept, ...findings.map(({ id, rule, path, message }) => ({ id, rule, path, message }))].map((entry) => [
      entry.id,
      entry,
    ]),
  );
  const key = ({ path, rule, id }: Pick<Finding, "id" | "rule" | "path">): string => `${path} ${rule} ${id}`;
  writeStored(file, { findings: [...entries.values()].sort((a, b) => (key(a) < key(b) ? -1 : 1)) });
}
