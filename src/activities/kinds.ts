import type { JobKind } from "../jobs/kind.js";

/** Every kind of job that a worker can run, by name. An audit needs none, so each is loaded with its first job. */
export const KINDS = new Map<string, () => Promise<JobKind>>([
  ["diff", async () => (await import("../diff/job.js")).diffKind],
  ["code", async () => (await import("../code-audit/job.js")).codeKind],
  ["fix", async () => (await import("../fix/kind.js")).fixKind],
  ["scaffold", async () => (await import("../scaffold/job.js")).scaffoldKind],
]);
