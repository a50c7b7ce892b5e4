import { digest } from "../common/hash.js";
import { squash } from "../common/text.js";
import type { Finding } from "./finding.js";

/** An id from what a finding is about. Pass nothing that changes with wording or line numbers. */
export function findingId(rule: string, ...subject: string[]): string {
  return digest(JSON.stringify([rule, ...subject]), 12);
}

/** One key for each name of a group. They stay the same when the group moves to another page and its id changes. */
export function memberKeys({ rule, repo, owner, names }: Finding): string[] {
  return owner === undefined ? [] : names.map((name) => digest(JSON.stringify([rule, repo, owner, squash(name)]), 8));
}
