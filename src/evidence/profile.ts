import { cached } from "../common/collections.js";
import { isPagePath } from "../docs/pages.js";
import type { Lexicon } from "./terms.js";
import { stemOf } from "./topic.js";
import type { SourceFile, Unit } from "./unit.js";

/** Glue makes up about this share of English sentences. */
const GLUE_IN_PROSE = 0.35;

/** What ranking needs of a unit, whatever the page. */
export interface Profile {
  /** Each word of the text once. */
  words: string[];
  /** Each identifier of the text once, as a name. */
  names: string[];
  /** The words of the enclosing symbol that the text lacks. */
  symbolWords: string[];
  /** The innermost enclosing symbol, as a name and in words. */
  scope: string;
  scopeWords: string[];
  fileWords: string[];
  /** The public names that it defines. */
  publicNames: string[];
  /** Its numbers, which must agree for two units to say the same. */
  numbers: string;
  /** Its letters and digits. */
  size: number;
  /** From 0 for bare code to 1 for sentences. */
  prose: number;
  /** From a test, an example or another page, which tell of the product at second hand. */
  isSecondHand: boolean;
  /** A usage sample in a doc comment. */
  isSample: boolean;
  /** It quotes a value, a key or a message. */
  hasLiteral: boolean;
}

/** Each file's profiles are made once, however many pages map it. */
export class Profiles {
  private readonly byFile = new Map<SourceFile, Profile[]>();

  constructor(private readonly lexicon: Lexicon) {}

  of(file: SourceFile): Profile[] {
    return cached(this.byFile, file, () => {
      const fileWords = this.lexicon.words(stemOf(file.path));
      const isSecondHand = file.isTest || isPagePath(file.path) || /(^|\/)examples?\//.test(file.path);
      return file.units.map((unit) => this.profile(unit, isSecondHand || unit.kind === "test", fileWords));
    });
  }

  private profile({ kind, text, symbol, defines }: Unit, isSecondHand: boolean, fileWords: string[]): Profile {
    const { lexicon } = this;
    const tokens = lexicon.tokens(text);
    const words = new Set<string>();
    const names = new Set<string>();
    const numbers = new Set<string>();
    let [glue, size] = [0, 0];
    for (const token of tokens) {
      for (const word of token.words) words.add(word);
      size += token.name.length;
      if (token.isGlue) glue++;
      else if (token.words.length > 0) names.add(token.name);
      else if (/^\d+$/.test(token.name)) numbers.add(token.name);
    }
    // A test's title is a sentence, whose full stops part no scopes.
    const scope = kind === "test" ? symbol : symbol.slice(symbol.lastIndexOf(".") + 1);
    return {
      words: [...words],
      names: [...names],
      symbolWords: lexicon.words(symbol).filter((word) => !words.has(word)),
      scope: lexicon.token(scope).name,
      scopeWords: lexicon.words(scope),
      fileWords,
      publicNames: defines.filter(({ isPublic }) => isPublic).map(({ name }) => lexicon.token(name).name),
      numbers: [...numbers].sort().join(),
      size,
      prose: Math.min(1, glue / (tokens.length + 2) / GLUE_IN_PROSE),
      isSecondHand,
      isSample: />>>|```|@example/.test(text),
      hasLiteral: /["'`]\w/.test(text),
    };
  }
}
