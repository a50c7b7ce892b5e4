import { z } from "zod";
import { SEVERITIES } from "./severity.js";

export const citationSchema = z.object({ repo: z.string(), path: z.string(), line: z.int(), quote: z.string() });

export const findingSchema = z.object({
  /** Stable across runs, rewording and moved lines: see `findingId`. */
  id: z.string(),
  rule: z.string(),
  severity: z.enum(SEVERITIES),
  origin: z.enum(["rule", "model"]),
  /** Plain text. Backticks mark code; nothing else is markup. */
  message: z.string(),
  repo: z.string(),
  path: z.string(),
  line: z.int(),
  area: z.string().optional(),
  page_id: z.string().optional(),
  /** The identifiers that it is about, as the code spells them. */
  names: z.array(z.string()),
  /** The function or type that a group of names belongs to; empty at the top level. */
  owner: z.string().optional(),
  evidence: z.array(citationSchema),
  /** Repositories whose text the message repeats without citing them: see `echoedRepos`. */
  echoes: z.array(z.string()).optional(),
});

export type Citation = z.output<typeof citationSchema>;
export type Finding = z.output<typeof findingSchema>;
