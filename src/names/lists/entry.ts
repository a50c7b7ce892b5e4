import { squash } from "../../common/text.js";

/** A default as a page writes it, without the markup around it. */
export interface StatedDefault {
  text: string;
  line: number;
}

export interface Entry {
  /** As the page writes it, such as `--dry-run` or `server.port`. */
  name: string;
  /** The other names that it starts with. */
  aliases: string[];
  line: number;
  default?: StatedDefault | undefined;
  /** The page says that it is deprecated, removed or still to come. */
  isWithdrawn?: boolean;
}

/** Names that a page sets side by side. */
export interface List {
  /** `entries` are headings, rows, items or help text. A `sample` shows keys in use, and a `call` passes keywords. */
  form: "entries" | "sample" | "call";
  /** What they may belong to: the heading, sentence or key above them names it, or it is the function that is called. */
  subjects: string[];
  entries: Entry[];
}

const NAME = String.raw`-{0,2}[A-Za-z_](?:\w|(?:[.#/-]|::|->|\[\]\.|\.(?:<\w+>|\*)\.)(?=\w))*[?!]?`;
const IN_CODE = new RegExp(
  String.raw`^(?:(?:new|async|static|public|def|function|readonly) )*(?:-\w(?: \S+?)?[, |/]+)?[.:$#@]?(${NAME})(?:$|\s*[(:=<[{,|]| [A-Z-]| \w+$)`,
);
const BARE = new RegExp(String.raw`^(?:-\w,? +)?[.:$#]?(${NAME})\s*(?:$|[(:=<[{,]|[-–—] )`);
const SHAPED = /^--|[a-z\d][_.-][a-z]|[a-z\d][A-Z]|[A-Z\d]_[A-Z]/;
const LABEL = /^(types?|defaults?|examples?|notes?|returns?|required|since|description|see|warning|usage)$/i;

const VALUE = String.raw`\x60([^\x60]+)\x60|("[^"]*"|'[^']*')|(true\b|false\b|-?\d(?:[\d,_]*\d)?(?:\.\d+)*(?: ?[A-Za-z%]+)?|[\w./-]*\w(?=[*_]*\.?\s*(?:$|[)\]|])))`;
const DEFAULT = new RegExp(
  String.raw`\bdefaults?(?: value)?[*_]*(?: is:?| to:?| ?[:=|]|(?<=[([]default)|(?= \x60))[*_]*[\s|]*[*_]*(?:${VALUE})(?=(.{0,12}))`,
  "gi",
);
const LABELLED = /^[\s*_:|>-]*default( value)?[*_ ]*[:|]/i;
/** After a default, these make it one of several. */
const CONDITION = /^\*\d|^[*_]*,? *\(?(if|when|unless|on|for|or|in|with|and|except|but|times|plus|of|[*+×x/] )\b/i;

/** Whether a name could be no word of a sentence. */
export function isShaped(name: string): boolean {
  return SHAPED.test(name);
}

/** The names that a heading, cell or item starts with. A capitalised word counts only where `isCell`. */
export function namesLeading(lead: string, isCell = false): string[] {
  const text = plain(lead.slice(0, 400));
  const spans = /^`[^`]+`(?:(?:[\s,/|]|or|and)+`[^`]+`)*/.exec(text)?.[0].match(/`[^`]+`/g);
  const names = spans
    ? spans.flatMap((span) => IN_CODE.exec(span.slice(1, -1).replace("[no-]", "").trim())?.[1] ?? [])
    : [BARE.exec(text)?.[1] ?? ""].filter(
        (name) => isShaped(name) || (!LABEL.test(name) && (isCell || /^[a-z]/.test(name))),
      );
  const flags = names.some((name) => name.startsWith("--"))
    ? (text.match(/(?<=^[^:]{0,60}[,/|] ?)--[\w-]+/g) ?? [])
    : [];
  return [...new Set([...names, ...flags])].filter((name) => name.replace(/^-/, "").length > 1);
}

/** Text without links, anchors, tags, escapes and emphasis, and with code in single backticks. */
export function plain(markdown: string): string {
  return markdown
    .replace(/<\/?(?:code|tt|kbd)>/g, "`")
    .replace(/\[((?:[^[\]]|\[\])+)\](?:\([^)]*\)|\[[^\]]*\])|^\[(`[^`]+`)\]/g, "$1$2")
    .replace(/<br ?\/?>/g, " ")
    .replace(
      /<\/?(?:a|b|i|em|strong|span|p|div|nobr|wbr|sup|small|[A-Z][a-z]+(?= )|(?<=\/)[A-Z][a-z]+)\b[^>]*>|\{#[^}]*\}|\*\*|\\(?=\W|_)/g,
      "",
    )
    .replace(/`+/g, "`")
    .trim()
    .replace(/^([*_]{1,2})(\S.*?)\1(?!\w)/, "$2");
}

/** The one default that some lines state. `first` is the number of the first of them. */
export function defaultIn(lines: string[], first: number): StatedDefault | undefined {
  // A line that is labelled as the default outweighs the prose around it.
  const wanted = lines.some((line) => LABELLED.test(line)) ? LABELLED : /default/i;
  const own = squash(
    plain(lines[0] ?? "")
      .match(/[\w.-]{3,}/g)
      ?.slice(0, 2)
      .join() ?? "",
  );
  const found = lines.flatMap((line, at) => {
    if (!wanted.test(line)) return [];
    // The value may have been wrapped onto the next line.
    const isWrapped = /defaults?( to| is|:)\W*$/i.test(line) || (wanted !== LABELLED && /default.*\w$/i.test(line));
    const next = lines[at + 1]?.trim() ?? "";
    const text = plain(isWrapped && !/^[-*+|#] /.test(next) ? `${line} ${next}` : line);
    return [...text.slice(0, 2000).matchAll(DEFAULT)].flatMap(
      ({ 1: code, 2: quoted, 3: bare, 4: rest = "", index }) => {
        const subject = /`([^`]+)`(?: \w+)? $/.exec(text.slice(0, index))?.[1];
        if (subject && isShaped(subject) && !own.includes(squash(subject))) return [];
        const value = code ?? quoted ?? bare ?? "";
        const unit =
          code && /^ (milli|micro|kilo|mega)?(second|minute|hour|day|byte)s?\b|^ (ms|[KMG]i?B)\b/.exec(rest)?.[0];
        const isOneOfSeveral =
          /fall(s |ing )?back|would default/i.test(line) ||
          CONDITION.test(rest) ||
          CONDITION.test(bare?.replace(/^\S+/, "") ?? "");
        return { text: isOneOfSeveral ? "" : value + (unit || ""), line: first + at + (line.includes(value) ? 0 : 1) };
      },
    );
  });
  return found[0]?.text && found.every(({ text }) => text === found[0]?.text) ? found[0] : undefined;
}

export function saysWithdrawn(text: string): boolean {
  return /deprecated|removed|no longer|obsolete|renamed|replaced by|legacy|planned|coming soon|not yet|(?<!~)~~[^~\s,]/i.test(
    text,
  );
}
