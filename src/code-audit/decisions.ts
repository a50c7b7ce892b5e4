import type { Finding } from "../findings/finding.js";
import { redact } from "../repos/redact.js";
import type { Project } from "./project.js";

const RECORD =
  /(^|\/)(adrs?|decisions|decision[-_]records|architecture[-_]decisions?)\/(?!.*(readme|index|template))[^/]+\.(mdx?|rst|adoc)$|(^|\/)adr[-_]?\d+[^/]*\.md$/i;
const ACCEPTED = /\bstatus\b[\s:*"'_=|-]{1,40}(accepted|approved|adopted)\b(?![^#]{0,200}\bsuperseded by\b)/i;
const DECISION = /^[#=* ]*Decision(?: Outcome)?\W*$/im;
const MAX_SHOWN = 20;

/** An architecture decision record that is in force. */
export interface Decision {
  path: string;
  text: string;
}

export function decisionsOf(project: Project): Decision[] {
  return project
    .readable()
    .filter((path) => RECORD.test(path))
    .map((path) => ({ path, text: redact(project.text(path)) }))
    .filter(({ text }) => ACCEPTED.test(text));
}

/** The latest, each as its title and the start of what it decides. A model can look up the rest. */
export function inBrief(decisions: Decision[]): Decision[] {
  return decisions.slice(-MAX_SHOWN).map(({ path, text }) => {
    const start = Math.max(0, text.search(DECISION));
    return { path, text: `${/^[#=]+ (.*)/m.exec(text)?.[1] ?? ""}: ${text.slice(start, start + 400)}` };
  });
}

export function acceptedBy(finding: Finding, { path }: Decision): Finding {
  return { ...finding, tier: "note", message: `${finding.message} \`${path}\` accepts this.` };
}

/** A rule's finding about the shape of the code is accepted by a record that names all the files that it cites. */
export function afterDecisions(finding: Finding, decisions: Decision[]): Finding {
  if (
    !/^(import-cycle|hub-module|copied-block|tracked-output|large-binary|junk-drawer|rival-lock-files)$/.test(
      finding.rule,
    )
  )
    return finding;
  const places = finding.names.length > 0 ? finding.names : [finding, ...finding.evidence].map(({ path }) => path);
  const record = decisions.find(({ text }) => places.every((place) => text.includes(place)));
  return record ? acceptedBy(finding, record) : finding;
}
