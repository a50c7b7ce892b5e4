import path from "node:path";
import { isSecretFile } from "../code/file-kinds.js";
import { cached } from "../common/collections.js";
import { createPace } from "../common/pace.js";
import { squash } from "../common/text.js";
import type { Citation, Finding } from "../findings/finding.js";
import type { DocsIndex } from "../names/docs-index.js";
import { redact } from "../repos/redact.js";
import { readRepoFile } from "../repos/text.js";
import type { Audit } from "./context.js";

/** What became of the code that a finding cites. An absent repository proves nothing, so there it is `present`. */
export type CodeFate = "present" | "edited" | "gone";

/** Looks open findings up in today's code. */
export class CodeLookup {
  readonly #texts = new Map<string, { raw: string; squashed: string }>();
  readonly #pace = createPace();

  constructor(private readonly audit: Audit) {}

  async fateOf(finding: Finding): Promise<CodeFate> {
    if (finding.evidence.length === 0) return "present";
    for (const citation of finding.evidence) if (await this.#isStillQuoted(citation)) return "present";
    return finding.names.length === 0 || finding.names.some((name) => this.#isStillNamed(finding, name))
      ? "edited"
      : "gone";
  }

  /** Whether the docs now mention each of a rule finding's names that the code still has. */
  isCovered(finding: Finding, docs: DocsIndex): boolean {
    const isMentioned = (name: string): boolean => docs.pagesMentioning(name).length > 0;
    return (
      finding.names.some(isMentioned) &&
      finding.names.every((name) => isMentioned(name) || this.#wasRemoved(finding, name))
    );
  }

  /** The name has left a cited file that is otherwise still there. */
  #wasRemoved(finding: Finding, name: string): boolean {
    return (
      finding.evidence.some(({ repo, path }) => this.#text(repo, path).squashed) && !this.#isStillNamed(finding, name)
    );
  }

  #isStillNamed({ evidence }: Finding, name: string): boolean {
    const inAnyCase = new RegExp(`(?<![a-z0-9])${[...squash(name)].join("[-_.]?")}(?![a-z0-9])`, "i");
    return evidence.some(({ repo, path }) => inAnyCase.test(this.#text(repo, path).raw));
  }

  async #isStillQuoted({ repo: name, path: file, quote }: Citation): Promise<boolean> {
    const repo = this.audit.workspace.repos.get(name);
    const files = repo ? this.audit.evidence.files(repo) : [];
    const wanted = squash(quote);
    const cited = this.#text(name, file).squashed;
    if (files.length === 0 || cited.includes(wanted)) return true;
    // A short line may stand in any file, which shows a move only when the cited file itself has gone.
    if (cited && wanted.length < 24) return false;
    for (const other of files.filter((other) => path.extname(other) === path.extname(file))) {
      await this.#pace();
      if (this.#text(name, other).squashed.includes(wanted)) return true;
    }
    return false;
  }

  /** Empty when the file is gone. */
  #text(repo: string, file: string): { raw: string; squashed: string } {
    return cached(this.#texts, `${repo}:${file}`, () => {
      const root = this.audit.workspace.repos.get(repo)?.root;
      const read = root === undefined || isSecretFile(file) ? undefined : readRepoFile(root, file);
      // Quotes were taken from redacted text.
      const raw = read?.ok ? redact(read.text) : "";
      return { raw, squashed: squash(raw) };
    });
  }
}
