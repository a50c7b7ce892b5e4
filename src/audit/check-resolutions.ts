import type { CheckResult } from "../checks/index.js";
import { groupBy } from "../common/collections.js";
import type { Entry } from "../findings/entry.js";
import type { Resolution } from "../findings/resolution.js";
import type { Whereabouts } from "../repos/whereabouts.js";

/** What it means for each entry if the checks did not report it. A rule that read a page and is silent has seen the fix. */
export async function settledChecks(entries: Entry[], result: CheckResult, repo: Whereabouts): Promise<Resolution[]> {
  const undecided = groupBy(result.notChecked, ({ rule, path }) => `${rule}:${path}`);
  const judge = async ({ id, rule, path, subject }: Entry): Promise<Omit<Resolution, "id">> => {
    if (!repo.has(path)) {
      const why = await repo.whyUnseen(path);
      return why === undefined
        ? { outcome: "retired", reason: "its page was removed." }
        : { outcome: "open", reason: why };
    }
    if (!result.isInScope(path) || !repo.lists(path))
      return { outcome: "retired", reason: "its page is excluded from the checks." };
    if (result.unreadPages.includes(path)) return { outcome: "open", reason: "Its page cannot be read." };
    const doubt =
      result.skipped.find((skipped) => skipped.rule === rule) ??
      // With no subject, an entry whose page has moved may be any of those there.
      undecided
        .get(`${rule}:${path}`)
        ?.find((each) => each.id === id || each.subject === (subject?.[0] ?? each.subject));
    if (doubt) return { outcome: "open", reason: `It could not be checked: ${doubt.why}.` };
    return result.checkedRules.includes(rule)
      ? { reason: "The check now passes." }
      : { outcome: "retired", reason: "its rule is turned off." };
  };
  const resolutions: Resolution[] = [];
  for (const entry of entries.filter(({ status }) => status !== "resolved"))
    resolutions.push({ id: entry.id, ...(await judge(entry)) });
  return resolutions;
}
