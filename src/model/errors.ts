import { AuditError } from "../common/errors.js";

const KINDS = {
  auth: { retryable: false, stopsRun: true },
  unknown_model: { retryable: false, stopsRun: true },
  quota: { retryable: false, stopsRun: true },
  rejected: { retryable: false, stopsRun: false },
  overflow: { retryable: false, stopsRun: false },
  rate_limit: { retryable: true, stopsRun: false },
  server: { retryable: true, stopsRun: false },
  unreachable: { retryable: true, stopsRun: false },
  timeout: { retryable: true, stopsRun: false },
  malformed: { retryable: true, stopsRun: false },
} as const;

export type ModelErrorKind = keyof typeof KINDS;

/** A model call that failed. The message holds the remedy and never the key. */
export class ModelError extends AuditError {
  override readonly name = "ModelError";
  readonly retryable: boolean;
  /** No other call with these settings can succeed either. */
  readonly stopsRun: boolean;

  constructor(
    readonly kind: ModelErrorKind,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
    this.retryable = KINDS[kind].retryable;
    this.stopsRun = KINDS[kind].stopsRun;
  }
}
