import type { Finding } from "../findings/finding.js";
import { memberKeys } from "../findings/identity.js";
import type { Resolution } from "../findings/resolution.js";
import type { Manifest } from "../workspace/manifest.js";
import type { CodeLookup } from "./code-lookup.js";
import type { Audit } from "./context.js";
import type { PageRequest } from "./gaps/questions.js";

const MAX_EARLIER = 20;
const CODE_GONE = "The code that it cited is gone.";

/** Those of an area's `open` findings that are settled, given what the rules have `reported` today. */
export async function settledFindings(
  audit: Audit,
  manifest: Manifest,
  code: CodeLookup,
  open: Finding[],
  reported: Finding[],
): Promise<Resolution[]> {
  const stillReported = new Set(reported.flatMap(memberKeys));
  const resolved: Resolution[] = [];
  for (const entry of open.filter((entry) => !memberKeys(entry).some((key) => stillReported.has(key)))) {
    if ((await code.fateOf(entry)) === "gone") resolved.push({ id: entry.id, reason: CODE_GONE });
    else if (entry.origin === "rule" && code.isCovered(entry, await audit.evidence.docs(manifest))) {
      resolved.push({ id: entry.id, reason: "The docs now mention these names." });
    }
  }
  return resolved;
}

/** Splits a page's open model findings into those to remind the model of, and those whose code it must see anew. */
export async function sortEarlier(
  audit: Audit,
  manifest: Manifest,
  code: CodeLookup,
  findings: Finding[],
): Promise<{ earlier: NonNullable<PageRequest["earlier"]>; outdated: Resolution[] }> {
  const earlier: PageRequest["earlier"] = [];
  const outdated: Resolution[] = [];
  for (const finding of findings) {
    const { id, message, names } = finding;
    if ((await code.fateOf(finding)) !== "present") outdated.push({ id, reason: CODE_GONE });
    else if (earlier.length < MAX_EARLIER) {
      // Only the page itself can take back a wrong statement.
      const best =
        finding.rule === "contradiction" ? [] : (await audit.evidence.docs(manifest)).search(message, names, 20);
      const passages = best.filter(({ path }) => path !== finding.path).map(({ path, text }) => ({ path, text }));
      earlier.push({ id, message, passages: passages.slice(0, 1) });
    }
  }
  return { earlier, outdated };
}
