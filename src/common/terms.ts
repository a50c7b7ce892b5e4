import { cached } from "./collections.js";
import { squash } from "./text.js";
import { splitWords } from "./words.js";

/** An identifier or a word. Scripts that have no spaces are cut into pairs of characters. */
const TOKEN = /[\w\u00c0-\u052f]+|[\u3040-\u9fff\uac00-\ud7af]{2}/g;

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
}

/** Cuts text into tokens. Text repeats its identifiers, so each is taken apart only once. */
export class Lexicon {
  private readonly known = new Map<string, Token>();
  private readonly stems = new Map<string, string>();

  distinctTokens(text: string): Token[] {
    return Array.from(new Set(text.match(TOKEN)), (spelling) => this.known.get(spelling) ?? this.learn(spelling));
  }

  /** Each word of `text` once, in order. */
  words(text: string): string[] {
    return [...new Set(this.distinctTokens(text).flatMap(({ words }) => words))];
  }

  private learn(spelling: string): Token {
    const isPlain = /^[A-Za-z_\d]*$/.test(spelling);
    const parts = splitWords(spelling);
    const words = parts.map((part) => cached(this.stems, part, () => stem(part.toLowerCase()))).filter(Boolean);
    const name = isPlain ? spelling.toLowerCase().replaceAll("_", "") : squash(spelling);
    const token = { name, words };
    this.known.set(spelling, token);
    return token;
  }
}

/** Names with hyphens, such as flags and headers, which a lexicon cuts apart. */
export function hyphenatedNames(text: string): string[] {
  const names = new Set<string>();
  // Hyphens are rare, so this starts from them where a pattern would try every word.
  const rest = /(?<=(\b\w+))(?:-\w+)+/y;
  for (let at = text.indexOf("-"); at >= 0; at = text.indexOf("-", Math.max(at + 1, rest.lastIndex))) {
    rest.lastIndex = at;
    const match = rest.exec(text);
    if (match) names.add(match[1] + match[0]);
  }
  return [...names].map(squash);
}

/** Enough to make "index", "indexes", "indexed" and "indexing" one word. Empty for what is no topic's word. */
function stem(word: string): string {
  if (word.length < 2 || /^\d/.test(word) || GLUE.has(word) || KEYWORDS.has(word)) return "";
  if (word.length < 4) return word;
  const singular = word.replace(/ies$/, "y").replace(/([^su])s$/, "$1");
  const root = singular.replace(/(?<=.{3})(?:ing|ed|e)$|(?<=.{4})ion$/, "");
  return root.replace(/(?<=.{2})([^aeiou])\1$/, "$1");
}

function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}
