import { oneLine } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import { ranked } from "../findings/rank.js";

const COMMANDS = { critical: "error", high: "error", medium: "warning", low: "notice" } as const;

/** Annotations for GitHub Actions, worst first, since it shows only the first few. */
export function formatGithub(findings: Finding[]): string {
  return ranked(findings)
    .map(({ severity, rule, path, line, message, suggestion }) => {
      const text = suggestion ? `${message} Suggestion: ${suggestion}` : message;
      const place = path === "" ? "" : `file=${property(path)},line=${Math.max(line, 1)},`;
      return `::${COMMANDS[severity]} ${place}title=${property(rule)}::${data(text)}\n`;
    })
    .join("");
}

function data(text: string): string {
  return oneLine(text).replaceAll("%", "%25");
}

function property(text: string): string {
  return data(text).replaceAll(":", "%3A").replaceAll(",", "%2C");
}
