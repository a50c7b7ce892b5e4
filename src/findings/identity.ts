import { digest } from "../common/hash.js";

/** An id from what a finding is about. Pass nothing that changes with wording or line numbers. */
export function findingId(rule: string, ...subject: string[]): string {
  return digest(JSON.stringify([rule, ...subject]), 12);
}
