import { cached } from "../common/collections.js";
import type { Lexicon } from "./terms.js";
import type { SourceFile, Unit } from "./unit.js";

/** What ranking needs of a unit, whatever the page. */
export interface Profile {
  /** Each word of the text once. */
  words: string[];
  /** The compound identifiers in the text. */
  names: string[];
  /** The parts of the enclosing symbol as names, innermost first. */
  scopes: string[];
  symbolWords: string[];
  numbers: string;
}

/** Each file's profiles are made once, however many pages map it. */
export class Profiles {
  private readonly byFile = new Map<SourceFile, Profile[]>();

  constructor(readonly lexicon: Lexicon) {}

  of(file: SourceFile): Profile[] {
    return cached(this.byFile, file, () => file.units.map((unit) => this.profile(unit)));
  }

  private profile({ text, symbol }: Unit): Profile {
    const words = new Set<string>();
    const names = new Set<string>();
    const numbers = new Set<string>();
    for (const token of this.lexicon.tokens(text)) {
      for (const word of token.words) words.add(word);
      if (token.isCompound) names.add(token.name);
      else if (/^\d+$/.test(token.name)) numbers.add(token.name);
    }
    return {
      words: [...words],
      names: [...names],
      scopes: this.lexicon
        .tokens(symbol)
        .map(({ name }) => name)
        .reverse(),
      symbolWords: this.lexicon.words(symbol),
      numbers: [...numbers].sort().join(),
    };
  }
}
