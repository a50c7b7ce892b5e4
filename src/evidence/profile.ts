import { languageOf } from "../code/languages/index.js";
import type { Definition, SourceFile, Unit } from "../code/unit.js";
import { cached } from "../common/collections.js";
import type { Lexicon, NameId, Token, WordId } from "../common/terms.js";
import { isPagePath } from "../docs/pages.js";
import { stemOf } from "./topic.js";

/** Glue makes up about this share of English sentences. */
const GLUE_IN_PROSE = 0.35;

/** What ranking needs of a unit, whatever the page. */
export interface Profile {
  /** Each word of the text once. */
  words: WordId[];
  /** Each identifier of the text once, as a name. */
  names: NameId[];
  /** The words of the enclosing symbol that the text lacks. */
  symbolWords: WordId[];
  /** The innermost enclosing symbol, as a name and in words. */
  scope: NameId;
  scopeWords: WordId[];
  fileWords: WordId[];
  /** The public names that it defines. */
  publicNames: NameId[];
  /** Its numbers and truth values, which must agree for two units to say the same. */
  values: NameId;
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
  /** A bare heading, such as `module Upload`, which states nothing. */
  isBare: boolean;
  /** A guard or a branch. */
  isCondition: boolean;
  /** It quotes a value, a key or a message. */
  hasLiteral: boolean;
}

/** Each file's profiles are made once, however many pages map it. */
export class Profiles {
  private readonly byFile = new Map<SourceFile, Profile[]>();
  private readonly bySymbol = new Map<string, WordId[]>();
  private readonly words = new IdSet();
  private readonly names = new IdSet();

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
    return cached(this.bySymbol, symbol, () =>
      Array.from(this.lexicon.words(symbol), (word) => this.lexicon.idOf(word)),
    );
  }

  private publicNamesOf(defines: Definition[]): NameId[] {
    const names: NameId[] = [];
    for (const { name, isPublic } of defines) if (isPublic) names.push(this.lexicon.token(name).nameId);
    return names;
  }

  private profile(
    { kind, text, symbol, defines }: Unit,
    fileWords: WordId[],
    isSecondHand: boolean,
    isSurface: boolean,
  ): Profile {
    const { lexicon } = this;
    const tokens = lexicon.tokens(text);
    const words = this.words.restart();
    const names = this.names.restart();
    const values: string[] = [];
    let glue = 0;
    let size = 0;
    for (let at = 0; at < tokens.length; at++) {
      const { name, nameId, wordIds, isGlue, isValue } = tokens[at] as Token;
      size += name.length;
      if (isGlue) glue++;
      if (isValue && !values.includes(name)) values.push(name);
      if (wordIds.length > 0) names.add(nameId);
      for (let index = 0; index < wordIds.length; index++) words.add(wordIds[index] as WordId);
    }
    // A test's title is a sentence, whose full stops part no scopes.
    const scope = kind === "test" ? symbol : symbol.slice(symbol.lastIndexOf(".") + 1);
    return {
      words: words.list(),
      names: names.list(),
      symbolWords: this.wordsOf(symbol).filter((word) => !words.has(word)),
      scope: lexicon.token(scope).nameId,
      scopeWords: this.wordsOf(scope),
      fileWords,
      publicNames: this.publicNamesOf(defines),
      values: lexicon.nameIdOf(values.sort().join()),
      size,
      prose: Math.min(1, glue / (tokens.length + 2) / GLUE_IN_PROSE),
      isSecondHand,
      isSurface: isSurface && !isSecondHand,
      isSample: />>>|```|@example/.test(text),
      isBare: kind === "type" && /^\w+\s+\w+[\s:{]*$/.test(text),
      isCondition: kind === "guard" || kind === "branch",
      hasLiteral: /["'`]\w/.test(text),
    };
  }
}

/** A set of small numbers that is used again and again, so that filling it allocates nothing. */
class IdSet {
  private readonly ids: number[] = [];
  /** For each id, the last round that had it. */
  private readonly rounds: number[] = [];
  private round = 0;
  private size = 0;

  restart(): this {
    this.round++;
    this.size = 0;
    return this;
  }

  has(id: number): boolean {
    return id < this.rounds.length && this.rounds[id] === this.round;
  }

  add(id: number): void {
    if (this.has(id)) return;
    while (this.rounds.length <= id) this.rounds.push(0);
    this.rounds[id] = this.round;
    this.ids[this.size++] = id;
  }

  list(): number[] {
    return this.ids.slice(0, this.size);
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
