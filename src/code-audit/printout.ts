import path from "node:path";
import { plural } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import { withoutNotes } from "../findings/rank.js";
import { countBySeverity } from "../findings/severity.js";
import { isNews } from "../findings/status.js";
import { changeOf, percent, topFindings, troubledFiles } from "../reports/code-summary.js";
import type { Format, Printout } from "../reports/formats.js";
import { describeUsage } from "../reports/run-facts.js";
import { severitySummary } from "../reports/shown.js";
import type { CodeResult } from "./finish.js";
import { RULES } from "./rules/index.js";

/** A short list needs no shortlist. */
const FEW = 5;

interface Layout {
  format: Format;
  /** Leads from the repository's root to the folder that paths are to start from. */
  inner: string;
  /** Leads there from the root of the checkout. */
  prefix: string;
}

export function printoutOf(result: CodeResult, { format, inner, prefix }: Layout): Printout {
  const { scoring, previous, subjects, usage, dropped } = result;
  const fromFolder = <Place extends { path: string }>(place: Place): Place => ({
    ...place,
    path: path.posix.relative(`/${inner}`, `/${place.path}`),
  });
  const all = result.findings.map(({ subject, also_in, earlier_names, ...entry }) => ({
    ...fromFolder(entry),
    evidence: entry.evidence.map(fromFolder),
  }));
  const [announced, top, files] = [withoutNotes(all), topFindings(all), troubledFiles(all)];
  const domains = Object.entries(scoring.domains);
  const changes = [
    ["overall", changeOf(scoring.overall, previous?.overall)],
    ...domains.map(([name, { score }]) => [name, changeOf(score, previous?.domains[name]?.score)]),
  ].flatMap(([name, change]) => (change ? `${name} ${change}` : []));
  const shares = domains.flatMap(([name, { read }]) => (read === undefined ? [] : `${name} ${percent(read)}`));
  const asked = `${plural(subjects.answered, "subject")} in this audit; ${plural(dropped, "claim")} did not stand.`;
  return {
    findings: format === "json" ? all : announced,
    json: {
      summary: {
        ...{
          mode: scoring.mode,
          files: result.files,
          comment_density: result.commentDensity,
          counts: countBySeverity(announced),
        },
        ...{ new: announced.filter(isNews).length, resolved: result.resolved, dismissed: result.dismissed },
        ...{ score: scoring.overall, domains: scoring.domains },
        previous: previous ? { at: previous.at, score: previous.overall, domains: previous.domains } : null,
        ...{ top: top.map(({ id }) => id), troubled_files: files, subjects, usage },
      },
      not_checked: result.notChecked,
    },
    title: "Code audit",
    headline: headlineOf(result, announced),
    scores:
      scoring.overall === null
        ? []
        : [["overall", scoring.overall], ...domains.map(([name, { score }]): [string, number] => [name, score])],
    shortlist: {
      title: "Fix first",
      lines:
        announced.length > FEW
          ? top.map(
              (one) =>
                `${one.severity}, ${one.effort ?? "unknown"} effort: ${one.path}:${one.line} ${one.message.split(/(?<=\.) (?=[A-Z`])/, 1)[0]}`,
            )
          : [],
    },
    sections: [
      { title: `Since ${previous?.at.slice(0, 10)}`, lines: changes.length > 0 ? [`${changes.join(", ")}.`] : [] },
      {
        title: "Files that several domains point at",
        lines: files.map((file) => `\`${file.path}\`: ${file.domains.join(", ")}`),
      },
      {
        title: "Read by the model",
        lines:
          shares.length > 0
            ? [`So far: ${shares.join(", ")}.`, [asked, describeUsage(usage)].filter(Boolean).join(" ")]
            : [],
      },
      {
        title: "Comments",
        lines: "comments" in scoring.domains ? [`${percent(result.commentDensity)} of the lines are comments.`] : [],
      },
      { title: "Not checked", lines: result.notChecked },
    ],
    descriptions: new Map(RULES.map(({ id, summary }) => [id, summary])),
    prefixOf: () => prefix && `${prefix}/`,
    ids: true,
  };
}

function headlineOf({ findings, files, scoring, resolved, dismissed }: CodeResult, announced: Entry[]): string {
  const found =
    announced.length > 0
      ? `${plural(announced.length, "finding")} (${severitySummary(countBySeverity(announced))})`
      : "No findings";
  const notes = findings.length - announced.length;
  const others = [
    announced.length > 0 && `${announced.filter(isNews).length} new`,
    resolved > 0 && `${resolved} resolved`,
    dismissed > 0 && `${dismissed} dismissed`,
    notes > 0 && `${plural(notes, "note")} (see \`docs-audit findings list --tier note\`)`,
  ].filter(Boolean);
  const mode = scoring.mode === "model" ? "rules and a model" : "rules alone";
  return `${found} in ${plural(files, "source file")}, by ${mode}.${others.length > 0 ? ` ${others.join(", ")}.` : ""}`;
}
