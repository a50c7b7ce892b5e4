import type { Finding } from "../findings/finding.js";
import { memberKeys } from "../findings/identity.js";
import { identify } from "../findings/match.js";
import { isNote } from "../findings/rank.js";
import type { Resolution } from "../findings/resolution.js";
import type { Manifest } from "../workspace/manifest.js";
import { type CodeLookup, inAnyCase } from "./code-lookup.js";
import type { Audit } from "./context.js";
import { documentedNames } from "./documented.js";
import type { PageRequest } from "./gaps/questions.js";
import { whyCodeUnread, whyPageUnread } from "./obstacles.js";

const MAX_EARLIER = 40;
const CODE_GONE = { reason: "The code that it cited is gone." };

type Verdict = Omit<Resolution, "id">;

/** What is known of those of an area's `open` findings that the rules have not `reported` today. Only proof resolves one. */
export async function settledFindings(
  audit: Audit,
  manifest: Manifest,
  code: CodeLookup,
  open: Finding[],
  reported: Finding[],
): Promise<Resolution[]> {
  const identified = identify(reported, new Map(open.map((entry) => [entry.id, entry])));
  const namesById = new Map(identified.map(({ id, names }) => [id, names]));
  const members = new Set(reported.flatMap(memberKeys));
  // A group keeps its id while its names come and go, so the id alone may stand for other names by now.
  const isReported = (entry: Finding): boolean =>
    memberKeys(entry).some((key) => members.has(key)) ||
    (namesById.has(entry.id) &&
      (entry.names.length === 0 || entry.names.some((name) => namesById.get(entry.id)?.includes(name))));
  const resolutions: Resolution[] = [];
  for (const entry of open.filter((entry) => !isReported(entry))) {
    const verdict = await (entry.origin === "model"
      ? judgeModels(audit, manifest, code, entry)
      : judgeRules(audit, manifest, code, entry));
    if (verdict) resolutions.push({ id: entry.id, ...verdict });
  }
  return resolutions;
}

async function judgeModels(
  audit: Audit,
  manifest: Manifest,
  code: CodeLookup,
  entry: Finding,
): Promise<Verdict | undefined> {
  const fate = await code.fateOf(entry);
  // A page that is wrong about some code is no less wrong once that code has gone.
  if (fate.kind === "gone" && !saysWrong(entry)) return CODE_GONE;
  const why = fate.kind === "unknown" ? fate.why : await whyPageUnread(manifest, code, entry);
  if (why !== undefined) return staysOpen(why);
  // With no citation, it said that a name on the page does not exist.
  const page = entry.evidence.length === 0 ? audit.evidence.page(manifest.docsRepo, entry.path) : undefined;
  const [name] = entry.names;
  return name && page && "text" in page && !page.text.includes(name)
    ? { reason: "The page no longer has this name." }
    : undefined;
}

async function judgeRules(audit: Audit, manifest: Manifest, code: CodeLookup, entry: Finding): Promise<Verdict> {
  const fate = await code.fateOf(entry);
  if (!saysWrong(entry)) {
    if (fate.kind === "gone") return CODE_GONE;
    if (await isDocumented(audit, manifest, code, entry)) return { reason: "The docs now mention these names." };
  }
  if (fate.kind === "unknown") return staysOpen(fate.why);
  const obstacle =
    (await whyPageUnread(manifest, code, entry)) ??
    (fate.kind === "gone" ? undefined : await whyCodeUnread(audit, manifest, code, entry));
  if (obstacle !== undefined) return staysOpen(obstacle);
  if (saysWrong(entry)) {
    const isAsItWas = fate.kind === "present" && stillDisagree(code, entry);
    return isAsItWas
      ? staysOpen("The page and the code are as they were.")
      : { reason: "Its rule compared the page with the code again, and found no fault." };
  }
  // Only the rules of releases before tiers made findings without one.
  if (entry.tier === undefined) return { reason: "today's rules no longer make this finding.", outcome: "retired" };
  return staysOpen("The rules did not report it, but the code still has these names and the docs do not.");
}

function staysOpen(reason: string): Verdict {
  return { reason, outcome: "open" };
}

function saysWrong({ tier, rule }: Finding): boolean {
  return tier === "wrong" || rule === "contradiction";
}

/** The docs have each name that the code still has. */
async function isDocumented(audit: Audit, manifest: Manifest, code: CodeLookup, entry: Finding): Promise<boolean> {
  const documented = await documentedNames(audit, manifest, entry);
  if (documented.length === 0) return false;
  for (const name of entry.names) if (!documented.includes(name) && !(await code.hasLost(entry, name))) return false;
  return true;
}

/** Whether the cited code gives a name one value, and a line of the page still gives it the other. */
function stillDisagree(code: CodeLookup, { repo, path, names, evidence, replacement }: Finding): boolean {
  const read = code.viewOf(repo)?.read(path);
  if (!replacement || !read || !("text" in read)) return false;
  const gives = (line: string, value: string): boolean =>
    line.split(/[^\w.-]+|\.(?!\w)/).includes(value) && names.some((name) => inAnyCase(name).test(line));
  const isAtFault = (line: string): boolean => gives(line, replacement.from) && !gives(line, replacement.to);
  return evidence.some(({ quote }) => gives(quote, replacement.to)) && read.text.split("\n").some(isAtFault);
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
  for (const finding of findings.toSorted((a, b) => Number(isNote(a)) - Number(isNote(b)))) {
    const { id, message, names } = finding;
    const { kind } = await code.fateOf(finding);
    if (kind === "gone") outdated.push({ id, ...CODE_GONE });
    else if (kind === "edited" && !(await whyCodeUnread(audit, manifest, code, finding))) {
      outdated.push({
        id,
        reason: "The lines that it cited have changed, and a review did not find it in the new ones.",
      });
    } else if (earlier.length < MAX_EARLIER) {
      // Only the page itself can take back a wrong statement, and a note is not worth a passage.
      const best =
        saysWrong(finding) || isNote(finding) ? [] : (await audit.evidence.docs(manifest)).search(message, names, 20);
      const passages = best.filter(({ path }) => path !== finding.path).map(({ path, text }) => ({ path, text }));
      earlier.push({ id, message, passages: passages.slice(0, 1) });
    }
  }
  return { earlier, outdated };
}
