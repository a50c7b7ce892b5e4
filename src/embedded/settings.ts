import { UsageError } from "../common/errors.js";
import { type TemporalSettings, temporalSchema } from "../workspace/config/temporal.js";
import type { Workspace } from "../workspace/workspace.js";

const variableOf = (key: PropertyKey | undefined): string => `DOCS_AUDIT_TEMPORAL_${String(key).toUpperCase()}`;

/** `[temporal]`, with each key overridden by its environment variable. */
export function temporalSettings({ config, env }: Workspace): TemporalSettings {
  const overrides = Object.keys(temporalSchema.shape)
    .map((key) => [key, env[variableOf(key)]])
    .filter(([, value]) => value !== undefined);
  const parsed = temporalSchema.safeParse({ ...config.temporal, ...Object.fromEntries(overrides) });
  if (parsed.success) return parsed.data;
  throw new UsageError(
    parsed.error.issues.map((issue) => `${variableOf(issue.path[0])}: ${issue.message}.`).join("\n"),
  );
}
