import { z } from "zod";
import { Codebase } from "../code/codebase.js";
import { Tree } from "../code/tree.js";
import { oneLine } from "../common/text.js";
import { type Finding, findingSchema } from "../findings/finding.js";
import type { Resolution } from "../findings/resolution.js";
import { isActive } from "../findings/status.js";
import { faultSchema, findingOf } from "../inquiry/faults.js";
import { inquire, type Opening } from "../inquiry/inquire.js";
import { limitsOf } from "../inquiry/limits.js";
import { cite } from "../inquiry/quotes.js";
import { refute } from "../inquiry/refute.js";
import type { Shown } from "../inquiry/round.js";
import type { Asking } from "../jobs/kind.js";
import { redact } from "../repos/redact.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { acceptedBy } from "./decisions.js";
import { ARCHITECTURE, loadDomain } from "./domains.js";
import { showPart } from "./parts.js";
import type { Reading } from "./subjects.js";
import type { Survey } from "./survey.js";

const MAX_FAULTS = 8;
const MAX_KNOWN = 30;
const MAX_SUMMARY_LENGTH = 1500;
/** Their faults are costs, which a reader can put off. */
const ADVISORY = /^(refactoring|enhancements|productivity|ai|architecture)$/;

const schema = z.object({
  faults: z.array(
    faultSchema.extend({
      effort: z.enum(["small", "medium", "large"]).default("medium"),
      accepted_by: z.string().default(""),
    }),
  ),
  summary: z.string().default(""),
});

export interface Subject extends Reading {
  /** What the first stage learned. */
  architecture?: string;
}

export interface Review {
  findings: Finding[];
  /** Earlier findings that no longer hold. */
  mended: Resolution[];
  /** Claims whose quote was not there, or that a second call refuted. */
  dropped: number;
  summary: string;
}

/** Puts the subjects of one survey to a model. */
export class Reviewer {
  readonly #tree: Tree;
  readonly #briefing: NonNullable<Survey["briefing"]>;

  constructor(
    private readonly workspace: Workspace,
    private readonly repo: Repo,
    private readonly survey: Survey,
  ) {
    this.#tree = Tree.onDisk(repo);
    this.#briefing = survey.briefing ?? { readable: [], map: {}, decisions: [], known: [] };
  }

  opening({ domain, parts, architecture }: Subject): { opening: Opening<z.output<typeof schema>>; shown: Shown[] } {
    const { map, decisions, known } = this.#briefing;
    const shown = parts.flatMap((part) => {
      const file = this.#tree.file(part.path);
      return "skipped" in file ? [] : showPart(file, part);
    });
    const bearing = [...known, ...this.survey.findings].filter((finding) =>
      parts.some(({ path }) => path === finding.path),
    );
    const input = JSON.stringify({
      ...(domain === ARCHITECTURE ? { map } : { architecture: architecture || undefined }),
      decisions: decisions.length > 0 ? decisions : undefined,
      known: bearing.slice(0, MAX_KNOWN).map(({ path, line, message }) => `${path}:${line} ${message}`),
      code: shown.map(({ text }) => text).join("\n"),
    });
    const instructions = loadDomain(this.workspace, domain)?.instructions ?? "";
    const blank = { faults: [], summary: "" };
    return {
      opening: { name: "code_review", instructions, input, schema, blank, limits: limitsOf(this.workspace) },
      shown,
    };
  }

  async review(subject: Subject, { setting }: Asking): Promise<Review> {
    const { domain, parts, architecture } = subject;
    const nearest = parts.map(({ path }) => ({ repo: this.repo.name, path }));
    const codebase = new Codebase([{ tree: this.#tree, paths: this.#briefing.readable }], nearest);
    const { opening, shown } = this.opening(subject);
    const { answer } = await inquire(opening, setting("review", codebase, shown));
    const claims = answer.faults.slice(0, MAX_FAULTS).flatMap((fault): Finding[] => {
      const quoted = findingOf(fault, codebase, { rule: domain, domain });
      if ("dropped" in quoted) return [];
      const finding: Finding = { ...quoted, effort: fault.effort, tier: ADVISORY.test(domain) ? "list" : "wrong" };
      const record = this.#briefing.decisions.find(({ path }) => path === fault.accepted_by);
      return [record ? acceptedBy(finding, record) : finding];
    });
    // A fix may leave the cited line as it was, so earlier findings in code that has changed are tried again.
    const earlier = this.#briefing.known.flatMap((entry) => {
      const now = isActive(entry) && entry.domain === domain ? inPlace(entry, this.#tree) : undefined;
      const isHere = now && parts.some(({ path, from, to }) => path === now.path && from <= now.line && now.line <= to);
      return isHere && !claims.some(({ id }) => id === now.id) ? now : [];
    });
    // What a record accepts is intended, so it would only be refuted.
    const [notes, doubted] = [
      claims.filter(({ tier }) => tier === "note"),
      claims.filter(({ tier }) => tier !== "note"),
    ];
    const background = { side: domain, architecture: architecture || answer.summary || undefined };
    const { kept, dropped } = await refute([...earlier, ...doubted], setting("refute", codebase), background);
    const isEarlier = ({ id }: Finding): boolean => earlier.some((finding) => finding.id === id);
    const findings = [...kept.filter((finding) => !isEarlier(finding)), ...notes];
    return {
      findings,
      mended: dropped.flatMap(({ finding, verdict, reason }) =>
        verdict === "false" && isEarlier(finding) ? { id: finding.id, reason } : [],
      ),
      dropped: answer.faults.length - findings.length,
      summary: redact(oneLine(answer.summary)).slice(0, MAX_SUMMARY_LENGTH),
    };
  }
}

/** An earlier finding of a model at today's lines. Undefined when the line that it quotes is gone. */
export function inPlace(entry: Finding, tree: Tree): Finding | undefined {
  const [first, ...others] = entry.evidence.map(({ path, quote, line }) => {
    const file = tree.file(path);
    return "skipped" in file ? undefined : cite([file], quote, line);
  });
  return (
    first && {
      ...findingSchema.parse(entry),
      line: first.line,
      evidence: [first, ...others.filter((each) => each !== undefined)],
    }
  );
}
