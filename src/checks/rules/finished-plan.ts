import { isOldVersion } from "../../docs/pages.js";
import { nameOf } from "../../docs/tree.js";
import type { Rule } from "../rule.js";
import { statusOf } from "../status.js";

const PLAN = /(^|[\W_])(plans?|planning|roadmap|todos?|tasks|milestones?)([\W_]|$)/i;

export const finishedPlan: Rule = {
  id: "finished-plan",
  category: "lifecycle",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A plan has been carried out.",
  details:
    'A page whose path or title calls it a plan, roadmap or task list is finished when its status is "done" or the like, or all of its three or more boxes are ticked. A page in an archive folder passes.',
  fix: "Move what is still true into the docs, and archive the plan.",
  *checkPage(page, { tree }) {
    const { path } = page;
    if (
      !PLAN.test(`${path} ${page.headings[0]?.text}`) ||
      isOldVersion(path) ||
      /(^|\/)(done|completed?)\//i.test(path) ||
      /template/i.test(nameOf(path))
    )
      return;
    const boxes = [...tree.text(path).matchAll(/^[ \t]*(?:[-*+]|\d+\.) \[([ xX])\]/gm)].map(([, mark]) => mark);
    const isTicked = boxes.length >= 3 && !boxes.includes(" ");
    if (isTicked || /^(done|completed?|finished|implemented|shipped)\b/.test(statusOf(page, tree)))
      yield {
        line: 1,
        subject: "",
        message: `The plan is finished: ${isTicked ? `all ${boxes.length} of its boxes are ticked` : "its status says so"}. Archive it.`,
      };
  },
};
