import { oneLine } from "../../common/text.js";
import { bySeverity } from "../../findings/severity.js";
import { isActive, isNews } from "../../findings/status.js";
import { describeEvent, fileOf, placeOf, quoteLines, remarksOf, safeUrl, scopeTitle, splitCode } from "../shown.js";
import type { Card } from "./browser/card.js";
import type { Overview } from "./overview.js";

const MAX_SOURCES = 12;
const MAX_QUOTE_LINES = 12;

/** News first, then the worst, then by page. */
export function cardsOf({ findings }: Overview): Card[] {
  const collator = new Intl.Collator("en");
  return findings
    .toSorted(
      (a, b) =>
        Number(isActive(b)) - Number(isActive(a)) ||
        Number(isNews(b)) - Number(isNews(a)) ||
        bySeverity(a, b) ||
        collator.compare(a.path, b.path) ||
        a.line - b.line,
    )
    .map((finding) => ({
      id: finding.id,
      status: finding.status,
      severity: finding.severity,
      rule: oneLine(finding.rule),
      area: oneLine(scopeTitle(finding.scope)),
      origin: finding.origin,
      message: splitCode(finding.message),
      page: oneLine(fileOf(finding)),
      line: finding.line,
      url: safeUrl(finding.url),
      names: finding.names,
      sources: finding.evidence.slice(0, MAX_SOURCES).map((citation) => ({
        place: oneLine(placeOf(citation, finding)),
        url: safeUrl(citation.url),
        line: citation.line,
        lines: quoteLines(citation.quote, MAX_QUOTE_LINES),
      })),
      remarks: remarksOf(finding).map(splitCode),
      history: finding.history.map((event) => ({ date: event.at.slice(0, 10), text: splitCode(describeEvent(event)) })),
    }));
}
