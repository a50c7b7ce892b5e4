import { squash } from "../common/text.js";

const WORD = /\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[\p{Ll}\p{Lo}]+\d*|\d+/gu;
/** Endings that name the carrier of something's options, not a thing of its own. */
const CARRIER = /(?<=.)(?:Options|Opts|Config|Configuration|Settings|Params|Parameters|Args|Props|Builder|Request)$/;
const ACCESSORS = ["get", "set", "with", "is", "has"];
/** Names that a language's conventions or a callback's shape dictate. */
const BOILERPLATE =
  /^(new|default|init|main|build|builder|execute|call|clone|copy|dup|fmt|from|into|of|valueof|inner|intoinner|asany|asref|asstr|string|tostring|tos|toh|tohash|todict|fromdict|tojson|fromjson|inspect|display|error|unwrap|equals|hashcode|hash|len|iter|iterator|getenumerator|dispose|then|catch|finally|(un)?marshal\w*|(de)?serialize|modelconfig|initialize(dup|copy)|respondtomissing|methodmissing|inherited|included|extended|backtrace|options|opts|config|params|args|kwargs|callback|cb|done|ctx|self|this|exports|prototype|unknown|unspecified|none|other)$/;

export function wordsOf(name: string): string[] {
  return (name.match(WORD) ?? []).map((word) => word.toLowerCase());
}

export function isBoilerplate(name: string): boolean {
  // `nameOrOptions` is a parameter of an overloaded function's implementation.
  return (
    name.length < 2 ||
    BOILERPLATE.test(squash(name)) ||
    /^[a-z]\w*Or(Options|Opts|Callback|Cb)$|^(data|options|opts|name)Or[A-Z]/.test(name)
  );
}

export function isCarrier(type: string): boolean {
  return CARRIER.test(type);
}

/** A type that users get back and only read. */
export function isOutput(type: string): boolean {
  return /(Result|Response|Stats|Statistics|Info|Error|Event)$/.test(type);
}

export function isGetter([first = ""]: string[]): boolean {
  return /^(get|is|as|has)$/.test(first);
}

/** What an owner's options configure: the same for `open_file`, `OpenFileOptions` and `OpenFileBuilder`. */
export function subjectOf(owner: string): string {
  return squash(owner.replace(CARRIER, ""));
}

/** A name without the words that only say how it is read, set or awaited. */
export function coreOf(words: string[]): string[] {
  const start = words.length > 1 && ACCESSORS.includes(words[0] as string) ? 1 : 0;
  const end = words.length > start + 1 && /^a?sync$/.test(words.at(-1) as string) ? -1 : undefined;
  return words.slice(start, end);
}

/** The squashed spellings that tell a reader of a name: `setTimeout` is known to one who has seen `getTimeout`. */
export function spellingsOf(words: string[]): string[] {
  const [whole, core] = [words.join(""), coreOf(words)];
  const bare = core.join("");
  const plural = words.length > 1 ? [`${whole.replace(/y$/, "ie")}s`] : [];
  if (bare === whole) return [whole, ...plural, `with${whole}`, `set${whole}`];
  const isTelling = core.length > 1 || whole.startsWith(bare);
  return [whole, ...(isTelling ? [bare] : []), ...ACCESSORS.map((accessor) => accessor + bare)];
}
