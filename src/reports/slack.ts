import { oneLine } from "../common/text.js";
import type { Digest } from "./digest.js";
import { factsOf, headlineOf, problemsOf, unlistedNews } from "./digest-text.js";
import { clip, fileOf, placeOf, safeUrl } from "./shown.js";

/** Slack refuses a longer text in a section. */
const MAX_SECTION = 3000;

/** A message for an incoming webhook. Untrusted text goes in `plain_text`, which Slack never reads as markup. */
export function slackMessage(digest: Digest): object {
  const rest = unlistedNews(digest);
  const blocks = [
    { type: "header", text: plain("Docs audit") },
    section(`${headlineOf(digest)}\n${oneLine(factsOf(digest))}`),
    ...problemsOf(digest, 5).map(([title, lines]) => section([title, ...lines.map((line) => `• ${line}`)].join("\n"))),
    ...digest.highlights.flatMap((finding) => {
      const places = [
        linked(finding.path === "" ? fileOf(finding) : `${finding.path}:${finding.line}`, finding.url),
        ...finding.evidence.map((citation) => linked(placeOf(citation, finding), citation.url)),
      ];
      return [
        section(finding.suggestion ? `${finding.message}\nSuggestion: ${finding.suggestion}` : finding.message),
        {
          type: "context",
          elements: [plain([finding.severity, finding.tier, finding.id].filter(Boolean).join(" · ")), ...places],
        },
      ];
    }),
    ...(rest > 0 ? [section(`And ${rest.toLocaleString("en")} more in the report.`)] : []),
  ];
  return { text: `Docs audit: ${headlineOf(digest)}`, blocks, unfurl_links: false, unfurl_media: false };
}

function section(text: string): object {
  return { type: "section", text: plain(text) };
}

function plain(text: string): object {
  return { type: "plain_text", text: clip(escaped(text), MAX_SECTION) || " ", emoji: false };
}

function linked(label: string, url: string | undefined): object {
  const short = clip(oneLine(label), 200);
  if (safeUrl(url) === undefined) return plain(short);
  return { type: "mrkdwn", text: `<${url}|${escaped(short)}>`, verbatim: true };
}

/** Services that take Slack's format may ping on a bare `@channel`; a word joiner after the `@` stops that. */
function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("@", "@\u2060");
}
