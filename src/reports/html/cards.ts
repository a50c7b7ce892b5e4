import { oneLine } from "../../common/text.js";
import { ranked } from "../../findings/rank.js";
import { isActive, isNews } from "../../findings/status.js";
import {
  describeEvent,
  fileOf,
  placeOf,
  quoteLines,
  remarksOf,
  safeUrl,
  scopeTitle,
  splitCode,
  statusOf,
} from "../shown.js";
import type { Card } from "./browser/card.js";
import type { Overview } from "./overview.js";

const MAX_SOURCES = 12;
const MAX_QUOTE_LINES = 12;

/** Open before closed and news first, then in the order of every report, then by page. */
export function cardsOf({ findings }: Overview): Card[] {
  const collator = new Intl.Collator("en");
  return ranked(findings.toSorted((a, b) => collator.compare(a.path, b.path) || a.line - b.line))
    .sort((a, b) => Number(isActive(b)) - Number(isActive(a)) || Number(isNews(b)) - Number(isNews(a)))
    .map((finding) => ({
      id: finding.id,
      status: statusOf(finding) ?? finding.status,
      tier: finding.tier ?? "",
      severity: finding.severity,
      rule: oneLine(finding.rule),
      area: oneLine(scopeTitle(finding.scope)),
      origin: finding.origin,
      message: splitCode(finding.message),
      suggestion: finding.suggestion ? splitCode(finding.suggestion) : undefined,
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
