import { z } from "zod";
import { citationSchema, findingSchema } from "./finding.js";
import { STATUSES } from "./status.js";

const eventSchema = z.object({
  at: z.string(),
  /** `grew`: a group gained a name. `moved`: it went to another scope, or its page to another path. */
  event: z.enum(["new", "grew", "moved", "resolved", "reopened", "dismissed"]),
  /** Absent when a person did it. */
  run: z.string().optional(),
  note: z.string().optional(),
  /** It was a note at the time, so nobody was told. */
  quiet: z.literal(true).optional(),
});

/** A permalink. It keeps its commit for as long as the place is unchanged. */
const url = z.string().optional();

export const entrySchema = z.object({
  id: findingSchema.shape.id,
  status: z.enum(STATUSES),
  ...findingSchema.omit({ id: true, evidence: true }).shape,
  url,
  evidence: z.array(citationSchema.extend({ url })),
  /** Names that a group has lost. They are no news if they come back. */
  earlier_names: z.array(z.string()).optional(),
  /** Other scopes that report it too. They leave it where it is. */
  also_in: z.array(z.string()).optional(),
  dismissal: z.object({ reason: z.string(), until: z.iso.date().optional() }).optional(),
  /** It is `resolved`, but nothing was mended: its page, area, repository or rule went. */
  retired: z.literal(true).optional(),
  /** Why it is not resolved, though the latest run did not report it. */
  stays_open: z.string().optional(),
  /** A branch that holds a fix. Only an audit that sees the fix resolves it. */
  fix_branch: z.string().optional(),
  history: z.array(eventSchema).min(1),
});

export type HistoryEvent = z.output<typeof eventSchema>;

/** A finding as the ledger knows it. `scope` is the file that holds it: an area, `_checks-<repo>` or `_code-<repo>`. */
export type Entry = z.output<typeof entrySchema> & { scope: string };
