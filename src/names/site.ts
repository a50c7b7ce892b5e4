import { cached } from "../common/collections.js";
import type { Lexicon } from "../common/terms.js";
import type { NamesPage } from "./input.js";
import { type Mentions, mentionsIn } from "./mentions.js";
import { renderedIn } from "./rendered.js";

/** A docs site, of which only the pages that matter are read closely, each once. */
export class Site {
  private readonly pages = new Map<string, Set<string>>();
  private readonly mentions = new Map<string, Mentions>();
  private readonly targets = new Map<string, Set<string>>();
  private readonly rendered = new Map<string, boolean>();

  constructor(
    private readonly docs: NamesPage["docs"],
    private readonly lexicon: Lexicon,
  ) {}

  /** The paths of the pages that have any of the spellings. */
  pagesWith(spellings: string[]): Set<string> {
    const find = (): string[] => spellings.filter(Boolean).flatMap((each) => this.docs.pagesMentioning(each));
    return cached(this.pages, spellings.join(), () => new Set(find()));
  }

  mentionsOn(path: string): Mentions {
    return cached(this.mentions, path, () => mentionsIn(this.docs.textOf(path) ?? "", this.lexicon));
  }

  /** Whether some page has its generator print the doc comments of a module, class or function. */
  renders(target: string): boolean {
    const targetsOn = (path: string): Set<string> =>
      cached(this.targets, path, () => renderedIn(this.docs.textOf(path) ?? ""));
    return cached(this.rendered, target, () =>
      this.docs.pagesMentioning(target).some((path) => targetsOn(path).has(target)),
    );
  }
}
