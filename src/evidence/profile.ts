import { cached } from "../common/collections.js";
import { isPagePath } from "../docs/pages.js";
import { languageOf } from "./languages/index.js";
import type { Lexicon, WordId } from "./terms.js";
import { stemOf } from "./topic.js";
import type { SourceFile, Unit } from "./unit.js";

/** Glue makes up about this share of English sentences. */
const GLUE_IN_PROSE = 0.35;

/** What ranking needs of a unit, whatever the page. */
export interface Profile {
  /** Each word of the text once. */
  words: WordId[];
  /** Each identifier of the text once, as a name. */
  names: string[];
  /** The words of the enclosing symbol that the text lacks. */
  symbolWords: WordId[];
  /** The innermost enclosing symbol, as a name and in words. */
  scope: string;
  scopeWords: WordId[];
  fileWords: WordId[];
  /** The public names that it defines. */
  publicNames: string[];
  /** Its numbers and truth values, which must agree for two units to say the same. */
  values: string;
  /** Its letters and digits. */
  size: number;
  /** From 0 for bare code to 1 for sentences. */
  prose: number;
  /** From a test, an example or another page, which tell of the product at second hand. */
  isSecondHand: boolean;
  /** Part of what its file offers to users, as against a private helper. */
  isSurface: boolean;
  /** A usage sample in a doc comment. */
  isSample: boolean;
  /** It quotes a value, a key or a message. */
  hasLiteral: boolean;
}

/** Each file's profiles are made once, however many pages map it. */
export class Profiles {
  private readonly byFile = new Map<SourceFile, Profile[]>();
  private readonly bySymbol = new Map<string, WordId[]>();

  constructor(private readonly lexicon: Lexicon) {}

  of(file: SourceFile): Profile[] {
    return cached(this.byFile, file, () => {
      const fileWords = this.wordsOf(stemOf(file.path));
      const isSecondHand = file.isTest || isPagePath(file.path) || /(^|\/)examples?\//.test(file.path);
      const isSurface = surfaceTest(file);
      return file.units.map((unit) =>
        this.profile(unit, fileWords, isSecondHand || unit.kind === "test", isSurface(unit)),
      );
    });
  }

  private wordsOf(symbol: string): WordId[] {
    return cached(this.bySymbol, symbol, () => this.lexicon.words(symbol).map((word) => this.lexicon.idOf(word)));
  }

  private profile(
    { kind, text, symbol, defines }: Unit,
    fileWords: WordId[],
    isSecondHand: boolean,
    isSurface: boolean,
  ): Profile {
    const { lexicon } = this;
    const tokens = lexicon.tokens(text);
    // Units are short, so a search of the list beats a set.
    const words: WordId[] = [];
    const names: string[] = [];
    const values: string[] = [];
    let glue = 0;
    let size = 0;
    for (const token of tokens) {
      size += token.name.length;
      if (token.isGlue) glue++;
      if (token.isValue && !values.includes(token.name)) values.push(token.name);
      if (token.wordIds.length > 0 && !names.includes(token.name)) names.push(token.name);
      for (const word of token.wordIds) if (!words.includes(word)) words.push(word);
    }
    // A test's title is a sentence, whose full stops part no scopes.
    const scope = kind === "test" ? symbol : symbol.slice(symbol.lastIndexOf(".") + 1);
    return {
      words,
      names,
      symbolWords: this.wordsOf(symbol).filter((word) => !words.includes(word)),
      scope: lexicon.token(scope).name,
      scopeWords: this.wordsOf(scope),
      fileWords,
      publicNames: defines.filter(({ isPublic }) => isPublic).map(({ name }) => lexicon.token(name).name),
      values: values.sort().join(),
      size,
      prose: Math.min(1, glue / (tokens.length + 2) / GLUE_IN_PROSE),
      isSecondHand,
      isSurface: isSurface && !isSecondHand,
      isSample: />>>|```|@example/.test(text),
      hasLiteral: /["'`]\w/.test(text),
    };
  }
}

function surfaceTest({ path, units }: SourceFile): (unit: Unit) => boolean {
  // Schemas, config files and text have nothing private.
  if (!languageOf(path)) return () => true;
  const offered = new Set(
    units.flatMap(({ defines }) => defines.filter(({ isPublic }) => isPublic).map(({ name }) => name)),
  );
  return ({ kind, symbol, defines }) => {
    if (defines.length > 0) return defines.some(({ isPublic }) => isPublic);
    return symbol === "" ? kind === "doc" || kind === "guard" : offered.has(symbol.slice(symbol.lastIndexOf(".") + 1));
  };
}
