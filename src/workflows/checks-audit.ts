import { steps } from "./steps.js";

/** Runs the docs health rules into the ledger. */
export function checksAudit({ auditId }: { auditId: string }): Promise<{ runIds: string[] }> {
  return steps("Check links, facts and content").checkDocs({ auditId });
}
