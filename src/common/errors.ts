/** A failure that we can explain. The message names the file, the place and the remedy; no stack is printed. */
export abstract class KnownError extends Error {
  abstract readonly exitCode: 2 | 3;
}

/** Bad usage, config or stored state. Trying again cannot help. */
export class UsageError extends KnownError {
  override readonly name = "UsageError";
  readonly exitCode = 2;
}

/** The input was fine, but the work could not be done. */
export class AuditError extends KnownError {
  override readonly name: string = "AuditError";
  readonly exitCode = 3;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
