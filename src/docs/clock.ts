/** Answers whether a date has come, and remembers until when its answers hold. */
export class Clock {
  /** In milliseconds since 1970. */
  validUntil = Number.MAX_SAFE_INTEGER;

  /** For a result that may differ at any moment. */
  expire(): void {
    this.validUntil = 0;
  }

  /** Undefined for what is not a date. */
  hasPassed(date: unknown): boolean | undefined {
    const time =
      typeof date === "string" || typeof date === "number" || date instanceof Date
        ? new Date(date).getTime()
        : Number.NaN;
    if (Number.isNaN(time)) return undefined;
    if (time <= Date.now()) return true;
    this.validUntil = Math.min(this.validUntil, time);
    return false;
  }
}
