// Workflows import this file, so it must stay free of I/O.

/** The `type` of a failed activity. Histories hold these. */
export const FAILURE = {
  /** Bad config or stored state. */
  usage: "UsageError",
  /** No other page can succeed either. */
  modelUnusable: "ModelUnusable",
  model: "ModelError",
  workspaceNotVisible: "WorkspaceNotVisible",
  step: "StepError",
} as const;

export const MAX_MESSAGE_LENGTH = 600;

export interface Reason {
  message: string;
  type?: string;
}

/** What went wrong, from under Temporal's "Activity task failed" and "Child workflow execution failed". */
export function reasonOf(error: unknown): Reason {
  if (!(error instanceof Error)) return { message: String(error) };
  if (error.cause instanceof Error) return reasonOf(error.cause);
  const type = "type" in error && typeof error.type === "string" ? error.type : undefined;
  return { message: error.message.slice(0, MAX_MESSAGE_LENGTH), type };
}
