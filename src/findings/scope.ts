/** A scope is an area's name, or `_checks-<repo>` or `_code-<repo>`. Undefined for an area. */
export function scopeOfRepo(scope: string): { kind: string; repo: string } | undefined {
  const [, kind, repo] = /^_([a-z]+)-(.*)/.exec(scope) ?? [];
  return kind === undefined || repo === undefined ? undefined : { kind, repo };
}

export function scopeOfCode(repo: string): string {
  return `_code-${repo}`;
}
