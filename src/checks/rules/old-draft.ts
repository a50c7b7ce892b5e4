import { isOldVersion } from "../../docs/pages.js";
import { dateOf, docsHistory, lastChange } from "../dates.js";
import type { Rule } from "../rule.js";
import { statusOf } from "../status.js";

const MAX_DAYS = 90;
const DAY_SECONDS = 86_400;

export const oldDraft: Rule = {
  id: "old-draft",
  category: "lifecycle",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A draft has not been touched for months.",
  details: `A draft has \`draft: true\`, the status "draft" or "WIP", or lies in a \`drafts\` folder. It is old ${MAX_DAYS} days after its last commit. It needs git history.`,
  fix: "Finish and publish it, or archive it.",
  async *checkAll(context) {
    const history = await docsHistory(context);
    for (const page of context.pages) {
      const { path } = page;
      const isDraft =
        context.tree.frontMatter(path).data.draft === true ||
        /^(draft|wip)\b/.test(statusOf(page, context.tree)) ||
        /(^|\/)_?drafts\/|(^|\/)draft\.\w+$|\.draft\.\w+$/i.test(path);
      const time =
        history && isDraft && !isOldVersion(path) && !/template|archetypes/i.test(path)
          ? lastChange(history, path)
          : undefined;
      if (time !== undefined && context.tree.clock.hasPassed((time + (MAX_DAYS + 1) * DAY_SECONDS) * 1000))
        yield {
          path,
          line: 1,
          subject: "",
          message: `The draft was last changed on ${dateOf(time)}. Finish it or archive it.`,
        };
    }
  },
};
