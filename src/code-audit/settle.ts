import { scopeFilter } from "../checks/in-scope.js";
import { Tree } from "../code/tree.js";
import { isInside } from "../docs/tree.js";
import type { Entry } from "../findings/entry.js";
import type { Finding } from "../findings/finding.js";
import type { Resolution } from "../findings/resolution.js";
import { mergeDuplicates } from "../inquiry/faults.js";
import { listFiles } from "../repos/files.js";
import { Whereabouts } from "../repos/whereabouts.js";
import type { Workspace } from "../workspace/workspace.js";
import { type CodeRequest, configOf, dueFilter } from "./request.js";
import { inPlace, type Review } from "./review.js";
import type { Survey } from "./survey.js";

export interface Evidence {
  request: CodeRequest;
  survey: Survey;
  reviews: Review[];
  /** Digests of all parts that a model has read, now or earlier. */
  read: Set<string>;
}

/** What this audit reports, with one finding for each fault, and what it has learned of the ledger's other entries. */
export async function settle(
  workspace: Workspace,
  entries: Entry[],
  { request, survey, reviews, read }: Evidence,
): Promise<{ found: Finding[]; resolved: Resolution[] }> {
  const { repo, imported = [] } = request;
  const [isDue, isIncluded] = [dueFilter(workspace, request), scopeFilter(configOf(workspace).exclude)];
  const tree = Tree.onDisk(repo);
  const whereabouts = new Whereabouts(repo, () => listFiles(repo.root));
  const mended = reviews.flatMap((review) => review.mended);
  const live = entries.filter(({ id, status }) => status !== "resolved" && !mended.some((each) => each.id === id));
  const isAudited = ({ path, domain = "" }: Finding): boolean => isDue(path) && survey.domains.includes(domain);

  const carried = live.flatMap(
    (entry) => (entry.origin === "model" && survey.briefing && isAudited(entry) && inPlace(entry, tree)) || [],
  );
  const fresh = reviews.flatMap(({ findings }) => findings).filter(({ path }) => isDue(path));
  // Of twins that are as bad, the first speaks.
  fresh.sort((a, b) => Number(b.domain === "security") - Number(a.domain === "security"));
  const taken = new Set(survey.findings.map(placeOf));
  const others = [
    ...imported.flatMap(({ findings }) => findings).filter(isAudited),
    ...mergeDuplicates([...carried, ...fresh]),
  ];
  const found = [...survey.findings, ...others.filter((finding) => !taken.has(placeOf(finding)))];

  const judge = async (entry: Entry): Promise<Omit<Resolution, "id"> | undefined> => {
    const { path, rule, origin, domain = "" } = entry;
    if (!isIncluded(path)) return { outcome: "retired", reason: "its file is excluded from the code audit." };
    if (!isAudited(entry)) return undefined;
    for (const place of [entry, ...entry.evidence]) {
      const spots = whereabouts.has(place.path) ? [] : await whereabouts.blindSpots();
      const spot = spots.find((each) => isInside(each.path, place.path));
      if (spot) return { outcome: "open", reason: spot.why };
      if (survey.unread[place.path])
        return { outcome: "open", reason: `\`${place.path}\` ${survey.unread[place.path]}.` };
    }
    if (origin === "model") {
      if (inPlace(entry, tree)) return undefined;
      const isReread = survey.shelves[domain]?.every((part) => part.path !== path || read.has(part.digest));
      return isReread
        ? { reason: "The code that it cited is gone, and a model found no such fault in what is there now." }
        : { outcome: "open", reason: "The code that it cited has changed, and no model has read it since." };
    }
    if (rule.includes("/"))
      return imported.some(({ tool }) => rule.startsWith(`${tool}/`))
        ? { reason: "Its analyser no longer reports it." }
        : undefined;
    const doubt = survey.skipped.find((skipped) => skipped.rule === rule);
    if (doubt) return { outcome: "open", reason: `It could not be checked: ${doubt.why}.` };
    return survey.checkedRules.includes(rule)
      ? { reason: "The rule now passes." }
      : { outcome: "retired", reason: "its rule is turned off." };
  };
  const resolved = [...mended];
  const reported = new Set(found.map(({ id }) => id));
  for (const entry of live.filter(({ id }) => !reported.has(id))) {
    const verdict = await judge(entry);
    if (verdict) resolved.push({ id: entry.id, ...verdict });
  }
  return { found, resolved };
}

/** A rule speaks for whatever else is said of its line and side. */
function placeOf({ path, line, domain }: Finding): string {
  return `${domain}:${line}:${path}`;
}
