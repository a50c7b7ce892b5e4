import { redact } from "../../repos/redact.js";
import type { DocsPage } from "../input.js";
import type { Entry } from "../lists/index.js";
import { cite, type SourceFile } from "../source-index.js";
import type { Value } from "../values.js";
import { type Found, mistake } from "./rule.js";

export const RULE = "wrong-default";

/** A stated default, and a literal of the code that may be the real one. */
export interface Disagreement {
  entry: Entry;
  stated: Value;
  actual: Value;
  /** As the code has it. */
  written: string;
  file: SourceFile;
}

export function mayBeCredential({ entry, written }: Disagreement): boolean {
  const assignment = `${entry.name.replace(/^-+/, "")} = ${written}`;
  return assignment.includes("[redacted]") || redact(assignment) !== assignment;
}

export function defaultFinding(
  { file, entry, stated, written, actual }: Disagreement,
  at: number,
  page: DocsPage,
  owner: string,
): Found {
  const { text: from = "", line = entry.line } = entry.default ?? {};
  const to = rewritten(from, stated, actual);
  return mistake(entry.name, [cite(file, at)], {
    rule: RULE,
    page,
    line,
    owner,
    message: `The page gives \`${from}\` as the default of \`${entry.name}\`, but the code has \`${to ?? written}\`.`,
    ...(to !== undefined && { replacement: { from, to } }),
  });
}

/** The stated default with the code's value in its place, where the page's unit and style leave no choice. */
function rewritten(from: string, stated: Value, actual: Value): string | undefined {
  if (stated.type === "text" && actual.type === "text") return from.replace(stated.text, () => actual.text);
  if (actual.type === "boolean") {
    const word = /true|false/i.exec(from)?.[0];
    const opposite = String(actual.isOn);
    return (
      word && from.replace(word, /^[TF]/.test(word) ? opposite.replace(/./, (first) => first.toUpperCase()) : opposite)
    );
  }
  if (stated.type !== "number" || actual.type !== "number" || !stated.unit !== !actual.unit || /\*|\de\d/.test(from))
    return undefined;
  const amount = (actual.amount * (actual.unit?.factor ?? 1)) / (stated.unit?.factor ?? 1);
  return stated.unit && !Number.isInteger(amount) ? undefined : from.replace(/-?\d(?:[\d,_.]*\d)?/, String(amount));
}
