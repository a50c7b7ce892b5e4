import { posix } from "node:path";
import { oneLine } from "../common/text.js";
import type { Shown } from "./shown.js";

export type Format = "text" | "json" | "sarif" | "github" | "markdown";

/** Plain lines under a title. One without lines is left out. */
export interface Section {
  title: string;
  lines: string[];
}

/** What a command found, ready for every format. Backticks mark code; nothing else is markup. */
export interface Printout {
  findings: Shown[];
  /** What the JSON envelope has beside `version` and `findings`. */
  json: object;
  title: string;
  headline: string;
  /** Out of 10, by name. */
  scores?: [name: string, score: number][];
  /** Numbered, and in Markdown above the findings. */
  shortlist?: Section;
  sections: Section[];
  /** What each rule means, by id. */
  descriptions?: ReadonlyMap<string, string>;
  /** Leads from the root of a repository's checkout to where its findings' paths start. */
  prefixOf(repo: string): string;
  /** The repository that the reader is in. Findings in others are shown with their repository's name. */
  home?: string;
  /** Shows ids and statuses, for findings that are in the ledger. */
  ids?: boolean;
}

/** The result for stdout, and for formats that only a program reads, the summary for stderr. */
export async function formatPrintout(format: Format, printout: Printout): Promise<{ result: string; aside?: string }> {
  const { findings, json, descriptions, prefixOf, ids } = printout;
  const fromRoot = <Item extends { repo: string; path: string }>(item: Item): Item => ({
    ...item,
    path: item.path && posix.join(prefixOf(item.repo), item.path),
  });
  switch (format) {
    case "json":
      return { result: (await import("./json.js")).toJson({ version: 1, findings, ...json }) };
    case "sarif": {
      const placed = findings.map((one) => ({ ...fromRoot(one), evidence: one.evidence.map(fromRoot) }));
      return {
        result: (await import("./sarif.js")).toSarif(placed, { descriptions }),
        aside: await summaryOf(printout),
      };
    }
    case "github":
      return {
        result: (await import("./github.js")).formatGithub(named(printout).map(fromRoot)),
        aside: await summaryOf(printout),
      };
    case "markdown":
      return { result: await markdownOf({ ...printout, findings: named(printout) }) };
    case "text": {
      const list = (await import("./terminal.js")).formatText(named(printout), { ids });
      return { result: (list && `${list}\n`) + (await summaryOf(printout)) };
    }
  }
}

function named({ findings, home }: Printout): Shown[] {
  return findings.map((one) =>
    home === undefined || one.repo === home || one.path === "" ? one : { ...one, path: `${one.repo}/${one.path}` },
  );
}

async function summaryOf({ headline, scores = [], shortlist, sections }: Printout): Promise<string> {
  const { forLog } = await import("./terminal.js");
  const block = ({ title, lines }: Section): string[] =>
    lines.length > 0 ? ["", `${title}:`, ...lines.map((line) => `  ${oneLine(line)}`)] : [];
  const lines = [
    oneLine(headline),
    ...(scores.length > 0 ? [`Scores out of 10: ${scores.map((score) => score.join(" ")).join(", ")}.`] : []),
    ...(shortlist ? block({ ...shortlist, lines: shortlist.lines.map((line, at) => `${at + 1}. ${line}`) }) : []),
    ...sections.flatMap(block),
  ];
  return forLog(lines.join("\n"));
}

async function markdownOf({ findings, title, headline, scores = [], shortlist, sections }: Printout): Promise<string> {
  const [{ formatMarkdown }, { document, prose, table }] = await Promise.all([
    import("./markdown.js"),
    import("./markdown-text.js"),
  ]);
  const block = ({ title, lines }: Section, mark: string): string[] =>
    lines.length > 0 ? [`## ${title}`, lines.map((line) => `${mark} ${prose(line)}`).join("\n")] : [];
  const rows = scores.map(([name, score]) => [prose(name), String(score)]);
  return document([
    `# ${title}`,
    prose(headline),
    rows.length > 0 && table(["Category", "Score out of 10"], rows, 1),
    ...(shortlist ? block(shortlist, "1.") : []),
    ...(findings.length > 0 ? ["## Findings", formatMarkdown(findings, { level: 3 }).trimEnd()] : []),
    ...sections.flatMap((section) => block(section, "-")),
  ]);
}
