import { z } from "zod";
import { Codebase } from "../../code/codebase.js";
import { sum } from "../../common/collections.js";
import { shared } from "../../common/sharing.js";
import { oneLine, squash } from "../../common/text.js";
import { isPagePath } from "../../docs/pages.js";
import { foldersAbove, join } from "../../docs/tree.js";
import type { Finding } from "../../findings/finding.js";
import { faultSchema } from "../../inquiry/faults.js";
import { inquire } from "../../inquiry/inquire.js";
import { limitsOf } from "../../inquiry/limits.js";
import { refute } from "../../inquiry/refute.js";
import type { Shown } from "../../inquiry/round.js";
import type { Asking } from "../../jobs/kind.js";
import { ModelError } from "../../model/errors.js";
import { loadPrompts } from "../../model/prompts.js";
import { lastPart } from "../../names/spelling.js";
import { clip } from "../../reports/shown.js";
import { redact } from "../../repos/redact.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { ChangedFile, OpenChange } from "../change.js";
import type { Docs } from "../docs.js";
import { codeTreeOf, textAt } from "../revision.js";
import { mentionsOf } from "../stale/mentions.js";
import { type Block, blocksOf } from "./blocks.js";
import { type Piece, splitChange } from "./parts.js";
import { AXES, placeFault } from "./place.js";

/** Of `[evidence] bundle_kb`. */
const SHARES = { diff: 0.6, goal: 0.06, guidelines: 0.12, files: 0.06, docs: 0.06 };
const MAX_REMARKS = 3;
/** A name that the docs use more often than this points nowhere. */
const MAX_MENTIONS = 12;

const schema = z.object({
  notes: z.array(z.string()).default([]),
  faults: z.array(faultSchema.extend({ axis: z.enum(AXES) })),
  unverified: z.array(z.string()).default([]),
  missing: z.array(z.string()).default([]),
});

export interface PartReview {
  findings: Finding[];
  /** What the model said and code or the second call did not let stand. */
  dropped: { path: string; message: string; reason: string }[];
  unverified: string[];
  missing: string[];
}

/** Puts the parts of one change to a model. */
export class Reviewer {
  readonly #blocks = new Map<string, Promise<Block[]>>();
  readonly #parts: ConstructorParameters<typeof Codebase>[0];
  readonly #before: Codebase;

  constructor(
    private readonly workspace: Workspace,
    private readonly change: OpenChange,
    private readonly docs: Docs,
  ) {
    // What a model has read it may retell, in a comment that everyone can see.
    const revisions = [change.after, ...docs.others.filter(({ name }) => !docs.hidden.has(name))];
    this.#parts = revisions.map((revision) => ({ tree: codeTreeOf(revision), paths: revision.paths }));
    this.#before = new Codebase([{ tree: codeTreeOf(change.before), paths: change.before.paths }]);
  }

  async split(): Promise<Piece[][]> {
    const sized = [];
    for (const { path } of this.change.files.filter(({ skipped }) => !skipped))
      sized.push({
        path,
        sizes: (await this.#blocksOf(path)).map(({ text }) => Buffer.byteLength(text) + path.length),
      });
    return splitChange(sized, this.#room("diff"));
  }

  /** A part that overflows the model's context is reviewed in halves. */
  async review(part: Piece[], goal: string, known: Finding[], asking: Asking): Promise<PartReview> {
    try {
      return await this.#ask(part, goal, known, asking);
    } catch (error) {
      const singles = part.flatMap(({ path, blocks }) => blocks.map((block) => ({ path, blocks: [block] })));
      if (!(error instanceof ModelError && error.kind === "overflow") || singles.length < 2) throw error;
      const second = singles.splice(singles.length >> 1);
      const [a, b] = [await this.review(singles, goal, known, asking), await this.review(second, goal, known, asking)];
      return {
        findings: [...a.findings, ...b.findings],
        dropped: [...a.dropped, ...b.dropped],
        unverified: [...a.unverified, ...b.unverified],
        missing: [...a.missing, ...b.missing],
      };
    }
  }

  async #ask(part: Piece[], wholeGoal: string, known: Finding[], { setting }: Asking): Promise<PartReview> {
    const { workspace, change, docs } = this;
    const repo = change.after.name;
    const nearest = part.map(({ path }) => ({ repo, path }));
    const codebase = new Codebase(this.#parts, nearest);
    const pieces = [];
    for (const { path, blocks } of part) {
      const own = (await this.#blocksOf(path)).filter((_, index) => blocks.includes(index));
      pieces.push({ path, text: [`## ${describe(this.#file(path))}`, ...own.map(({ text }) => text)].join("\n"), own });
    }
    const shown = pieces.map(
      ({ path, own }): Shown => ({ text: "", repo, path, spans: own.flatMap(({ span }) => span ?? []) }),
    );
    const names = pieces.flatMap(({ path, own }) => (isPagePath(path) ? [] : own.flatMap((block) => block.names)));
    const goal = clip(redact(wholeGoal), this.#room("goal"));
    const diff = pieces.map(({ text }) => text).join("\n\n");
    const guidelines = this.#guidelines(part);
    const input = JSON.stringify({
      goal,
      guidelines,
      files: clip(change.files.map(describe).join("\n"), this.#room("files")),
      diff,
      docs: this.#docsLines(names, codebase),
      known: known
        .filter(({ repo }) => !docs.hidden.has(repo))
        .map(({ path, message }) => `${path}: ${message}`)
        .slice(0, 20),
    });
    const blank = { notes: [], faults: [], unverified: [], missing: [] };
    const instructions = loadPrompts(workspace, "diff.md");
    const opening = { name: "change_review", instructions, input, schema, blank, limits: limitsOf(workspace, 1.5) };
    const name = JSON.stringify(part);
    const { answer } = await inquire(opening, setting(name, codebase, shown));

    const [placed, dropped]: [Finding[], PartReview["dropped"]] = [[], []];
    for (const fault of answer.faults) {
      const found = placeFault(fault, change, codebase, this.#before);
      if ("dropped" in found)
        dropped.push({ path: remark(fault.path), message: remark(fault.message), reason: found.dropped });
      else placed.push(found);
    }
    const cited = new Set(placed.flatMap(({ evidence }) => evidence.map(({ path }) => path)));
    const background = {
      subject:
        "A change that is about to merge. A claim holds only if the change brings the fault in, or sets out to mend it and does not.",
      goal,
      guidelines,
      diff: pieces.flatMap(({ path, text }) => (cited.has(path) ? text : [])).join("\n\n"),
    };
    const second = await refute(placed, setting(`refute ${name}`, codebase), background);
    for (const { finding, reason } of second.dropped)
      dropped.push({ path: finding.path, message: finding.message, reason: remark(reason) });
    const remarks = (texts: string[]): string[] => texts.filter(squash).slice(0, MAX_REMARKS).map(remark);
    return { findings: second.kept, dropped, unverified: remarks(answer.unverified), missing: remarks(answer.missing) };
  }

  /** From before the change, which cannot rewrite the rules that it is held to. The nearest come first. */
  #guidelines(part: Piece[]): string {
    const folders = [...new Set(part.flatMap(({ path }) => foldersAbove(path)))].sort((a, b) => b.length - a.length);
    const texts = folders.flatMap((folder) => {
      const text = textAt(this.change.before, join(folder, "AGENTS.md"));
      return text === undefined ? [] : `## ${join(folder, "AGENTS.md")}\n${redact(text)}`;
    });
    return clip(texts.join("\n\n"), this.#room("guidelines"));
  }

  #docsLines(names: string[], codebase: Codebase): string {
    const pages = this.docs.pages.filter(({ repo }) => !this.docs.hidden.has(repo));
    const mentions = [...mentionsOf(pages, new Set(names.map((name) => squash(lastPart(name))))).values()]
      .filter(({ length }) => length <= MAX_MENTIONS)
      .sort((a, b) => a.length - b.length);
    const lines = mentions
      .flat()
      .map(({ page, line, text }) => `${codebase.label(page)}:${line} ${clip(redact(text).trim(), 200)}`);
    return clip([...new Set(lines)].join("\n"), this.#room("docs"));
  }

  #blocksOf(path: string): Promise<Block[]> {
    return shared(this.#blocks, path, () => {
      const [file] = new Codebase(this.#parts).files([{ repo: this.change.after.name, path }]);
      return blocksOf(this.#file(path), file, this.#room("diff"));
    });
  }

  #file(path: string): ChangedFile {
    return this.change.files.find((file) => file.path === path) as ChangedFile;
  }

  #room(what: keyof typeof SHARES): number {
    return Math.round(this.workspace.config.evidence.bundle_kb * 1000 * SHARES[what]);
  }
}

function describe({ path, status, oldPath, hunks, skipped }: ChangedFile): string {
  const size = `+${sum(hunks, ({ added }) => added.length)} -${sum(hunks, ({ removed }) => removed.length)}`;
  return oneLine(`${path} (${status === "renamed" ? `renamed from ${oldPath}` : status}, ${skipped?.why ?? size})`);
}

function remark(text: string): string {
  return clip(redact(oneLine(text)), 500);
}
