import { isTestPath } from "../code/file-kinds.js";
import { extensionOf, languageOf } from "../code/languages/index.js";
import { isSecret, SECRET } from "../code/tree.js";
import { cached } from "../common/collections.js";
import { createPace } from "../common/pace.js";
import { squash } from "../common/text.js";
import { isPagePath } from "../docs/pages.js";
import { redact } from "../repos/redact.js";
import { readRepoFile } from "../repos/text.js";
import { Whereabouts } from "../repos/whereabouts.js";
import type { Repo } from "../workspace/workspace.js";
import type { Citation } from "./finding.js";

/** A shorter quote, letters and digits only, may stand in any file by chance. */
export const TELLING_QUOTE = 24;

/** Today's code of one repository, for looking up what findings cite. */
export class RepoView extends Whereabouts {
  readonly #squashed = new Map<string, string>();
  readonly #pace = createPace();

  constructor(
    private readonly source: Repo,
    private readonly list: () => readonly string[],
    signal?: AbortSignal,
  ) {
    super(source, list, signal);
  }

  /** Redacted, as quotes are. `why` completes a sentence that starts with the file's name. */
  read(file: string): { text: string } | { why: string } {
    if (isSecret(this.source, file)) return { why: SECRET };
    const read = readRepoFile(this.source.root, file);
    return read.ok ? { text: redact(read.text) } : read;
  }

  /** Whether a file has the text, however it is spaced and punctuated. */
  holds(file: string, text: string): boolean {
    const squashed = cached(this.#squashed, file, () => {
      const read = this.read(file);
      return "text" in read ? squash(read.text) : "";
    });
    return squashed !== "" && squashed.includes(squash(text));
  }

  /** The other files that hold `text` and that the cited code could have moved to. Tests and pages only repeat code. */
  async othersHolding(text: string, { path }: Pick<Citation, "path">): Promise<string[]> {
    const isOfItsKind = (file: string): boolean =>
      (extensionOf(file) === extensionOf(path) || (languageOf(file) !== undefined && !isPagePath(path))) &&
      (!isTestPath(file) || isTestPath(path));
    const holders: string[] = [];
    for (const file of this.list()) {
      if (file === path || !isOfItsKind(file)) continue;
      await this.#pace();
      if (this.holds(file, text)) holders.push(file);
    }
    return holders;
  }
}
