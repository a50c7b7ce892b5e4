import { cached } from "../common/collections.js";
import { squash } from "../common/text.js";

/** An identifier or a word. Scripts that have no spaces are cut into pairs of characters. */
const TOKEN = /[\w\u00c0-\u052f]+|[\u3040-\u9fff\uac00-\ud7af]{2}/g;
const WORD = /\p{Lu}{2,}s?(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+/gu;

const GLUE = wordSet(`
  a about above after also an and are at be because been before being below between both but by can cannot could did do
  does doing during either eg etc even every further had has have here how however ie instead is it its just least less
  like ll may might more most much must no nor not of off on once one only or other otherwise our out over own per re same
  see several should since so still such than that the their them there these they those through to too two under unless
  until up upon us used uses using ve very via want was we well were what when where whether which while who why will with
  within without would yet you your`);
/** The keywords and commonest names of programming languages. Like glue, they say nothing of a topic. */
const KEYWORDS = wordSet(`
  all any arc args as assert async await bool boolean box catch class clone cls com const crate def dict done dyn each elif
  else end enum err example expect export extends false final fmt fn for from func function get http https if impl
  implements import in int interface into kwargs len let mut new nil none now null ok optional param pass private promise
  protected pub public raise return returns self some static str string struct super test then this throw true try typeof
  undefined unwrap use usize var vec void www yield`);

export interface Token {
  /** The same in snake, camel, kebab and upper case. */
  name: string;
  /** Stemmed, without glue and keywords. */
  words: string[];
  /** Made of several words, and so hardly used by chance. */
  isCompound: boolean;
  /** A word such as "the" or "when", of which sentences are full and code is not. */
  isGlue: boolean;
}

/** Cuts text into tokens. Text repeats its identifiers, so each is taken apart only once. */
export class Lexicon {
  private readonly known = new Map<string, Token>();

  tokens(text: string): Token[] {
    return (text.match(TOKEN) ?? []).map((spelling) => this.known.get(spelling) ?? this.token(spelling));
  }

  token(spelling: string): Token {
    return cached(this.known, spelling, () => {
      const parts = (spelling.match(WORD) ?? []).map((part) => part.toLowerCase());
      const words = parts.filter((part) => part.length > 1 && !GLUE.has(part) && !KEYWORDS.has(part)).map(stem);
      return { name: squash(spelling), words, isCompound: parts.length > 1, isGlue: GLUE.has(spelling.toLowerCase()) };
    });
  }

  /** Each word of `text` once, in order. */
  words(text: string): string[] {
    const words = new Set<string>();
    for (const token of this.tokens(text)) for (const word of token.words) words.add(word);
    return [...words];
  }
}

/** Names with hyphens, such as flags and headers, which `tokens` cuts apart. */
export function hyphenatedNames(text: string): string[] {
  return (text.match(/[\w-]+/g) ?? []).filter((run) => run.includes("-", 1)).map(squash);
}

/** Enough to make "index", "indexes", "indexed" and "indexing" one word. */
function stem(word: string): string {
  if (word.length < 4) return word;
  const singular = word.replace(/ies$/, "y").replace(/([^su])s$/, "$1");
  const root = singular.replace(/(?<=.{3})(?:ing|ed|e)$|(?<=.{4})ion$/, "");
  return root.replace(/(?<=.{2})([^aeiou])\1$/, "$1");
}

function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}
