import { z } from "zod";
import type { Finding } from "../../findings/finding.js";
import { explained, idAt, paired, VERDICT_FIELDS } from "../../inquiry/verdicts.js";
import type { Conversation } from "../../model/conversation.js";
import { ModelError } from "../../model/errors.js";
import { type CheckedGap, isKept, type KeptGap, type PageUnderReview } from "./verify.js";

const GAPS_PER_CALL = 6;
const PASSAGES = { searched: 60, ownPage: 2, elsewhere: 4 };

const REASONS = {
  documented: "The docs already say it.",
  unsupported: "The cited code does not show it.",
  internal: "Users cannot see it.",
} as const;

const schema = z.object({
  verdicts: z.array(z.object({ ...VERDICT_FIELDS, verdict: z.enum(["gap", "documented", "unsupported", "internal"]) })),
});

/**
 * A second opinion on each gap that is still standing, against the best passages of the whole site. Workspaces wrote
 * their `judge.md` for this request and these verdicts, so it cannot be `refute`'s.
 */
export async function judgeGaps(
  instructions: string,
  conversation: Conversation,
  page: PageUnderReview,
  checked: CheckedGap[],
): Promise<CheckedGap[]> {
  const reasons = new Map<CheckedGap, string>();
  const judge = async (batch: KeptGap[]): Promise<void> => {
    const gaps = batch.map(({ gap, finding, code }, index) => ({
      id: idAt(index),
      kind: gap.kind,
      message: finding.message,
      page_quote: gap.kind === "contradiction" ? gap.page_quote : undefined,
      code,
      passages: bestPassages(page, finding),
    }));
    try {
      const input = JSON.stringify({ page: page.place.path, gaps });
      const { verdicts } = await conversation.ask({ name: "gap_verdicts", instructions, input, schema });
      for (const { claim, given } of paired(batch, verdicts).values()) {
        // A list is incomplete whatever another page says.
        const isExcused = given?.verdict === "documented" && claim.finding.tier === "list";
        if (given && given.verdict !== "gap" && !isExcused)
          reasons.set(claim, explained(REASONS[given.verdict], given.reason));
      }
    } catch (error) {
      if (!(error instanceof ModelError && error.kind === "overflow") || batch.length === 1) throw error;
      for (const one of batch) await judge([one]);
    }
  };
  const standing = checked.filter(isKept);
  while (standing.length > 0) await judge(standing.splice(0, GAPS_PER_CALL));
  return checked.map((one) => {
    const reason = reasons.get(one);
    return reason === undefined ? one : { gap: one.gap, reason };
  });
}

/** A gap's own page matches it best, and would crowd out the pages that the reviewer has not read. */
function bestPassages({ docs }: PageUnderReview, finding: Finding): { path: string; text: string }[] {
  const passages = docs
    .search(finding.message, finding.names, PASSAGES.searched)
    .map(({ path, text }) => ({ path, text }));
  return [
    ...passages.filter(({ path }) => path === finding.path).slice(0, PASSAGES.ownPage),
    ...passages.filter(({ path }) => path !== finding.path).slice(0, PASSAGES.elsewhere),
  ];
}
