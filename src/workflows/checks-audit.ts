import { steps } from "./steps.js";

/** Runs the docs health rules into the ledger. */
export function checksAudit({ auditId }: { auditId: string }): Promise<{ runIds: string[] }> {
  // Areas go first: the checks can run while the model thinks.
  return steps("Check links, facts and content", { priority: { priorityKey: 5 } }).checkDocs({ auditId });
}
