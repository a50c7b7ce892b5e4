import { quoted, suggesting } from "../../checks/rule.js";
import type { Comment } from "../../code/facts/comments.js";
import type { Module } from "../../code/facts/module.js";
import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { wordsOf } from "../../names/spelling.js";
import type { Rule } from "../rule.js";

/** Links that the language's doc tool resolves in the scope of the file, so the code must have the name. */
const LINKS: Record<string, RegExp> = {
  rust: /(?<![\]\w])\[`(?:(?:crate|self|super|Self)::(?:\w+::)*)?(\w+)(?:\(\))?`\](?![([:])/g,
  javascript: /\{@link(?:code|plain)? (\w+)[ |}]/g,
  java: /(?:\{@link(?:plain)?|@see) (?:#|(?=\w+[ #}]))(\w+)/g,
  python: /:(?:meth|func|attr|class):`~?\.(\w+)`/g,
};
/** What Java and Rust have in scope without an import. */
const BUILT_IN =
  /(Exception|Error|Iterator)$|^(String|Char|Class|Thread|Process|Stack|Security|Auto|Suppress|Functional|Partial|Try|As|To|Fn)[A-Z]|^(debug_)?assert/;
const MEMBER = /\b([A-Z]\w+)(?:\.|::|#)([A-Za-z]\w+)(?=[(`}"<])/g;
/** A call, or a name in code marks. It may be another library's, so it counts only beside a near namesake. */
const MENTION = /(?<![\w/@#$-])(\w+)\(|(?:`|\{@code |<c>|cref=")(?:\w+(?:\.|::))?(\w+)(?:\(\))?[`}<"]/g;
const OF_THE_PAST =
  /\b(deprecated|former(ly)?|previous(ly)?|renamed|removed|legacy|used to|no longer|TODO|FIXME|instead of|similar to|equivalent|like|e\.g|such as|based on|adapted|ported|mirrors?)\b|https?:/i;

export const commentName: Rule = {
  id: "comment-name",
  domain: "comments",
  severity: "low",
  tier: "wrong",
  effort: "small",
  summary: "A doc comment links to, or calls, a type or member that is nowhere in the code.",
  fix: "Use the name that the code has now, or delete the reference.",
  async *checkAll(project) {
    const words = await project.words();
    const types = groupBy(
      [...project.modules.values()].flatMap(({ members }) => members.filter(({ role }) => role === "type")),
      ({ name }) => name,
    );
    // What a type inherits or derives is declared elsewhere.
    const isClosed = (name: string): boolean =>
      types.get(name)?.every(({ prefix, suffix }) => /^\s*:?\s*$/.test(suffix) && !/[@[]|partial/.test(prefix)) ??
      false;
    const spellings = new Set([...words.keys()].map(squash));
    for (const module of project.modules.values()) {
      await project.pause();
      const reported = new Set<string>();
      const attached = new Set(module.members.map(({ comment }) => comment));
      for (const comment of module.comments.filter((each) => each.isDoc || attached.has(each))) {
        for (const { name, line, isLink } of referencesIn(comment, module, isClosed)) {
          if (
            words.has(name) ||
            reported.has(name) ||
            wordsOf(name).length < 2 ||
            name in globalThis ||
            BUILT_IN.test(name)
          )
            continue;
          // Bindings and macros spell a name in another case.
          if (spellings.has(squash(name)) || isIntroduced(name, module)) continue;
          const namesake = namesakeOf(name, module);
          if (!isLink && namesake === undefined) continue;
          reported.add(name);
          yield {
            ...{ path: module.path, line, subject: name, names: [name] },
            message: `The comment refers to ${quoted(name)}, which is nowhere in the code.${suggesting(namesake)}`,
            cites: [{ path: module.path, line }],
          };
        }
      }
    }
  },
};

function* referencesIn(
  { line, lines }: Comment,
  { family, code }: Module,
  isClosed: (type: string) => boolean,
): Generator<{ name: string; line: number; isLink: boolean }> {
  // It speaks of what was, or of what will be.
  if (lines.some((text) => /^\s*@?deprecated\b/i.test(text))) return;
  let isSample = false;
  for (const [row, text] of lines.entries()) {
    // A sample may make up the reader's own types.
    if (/<\/?pre>|```/.test(text)) isSample = /<pre>(?!.*<\/pre>)/.test(text) || (text.includes("```") && !isSample);
    if (!/[(`{<#]/.test(text) || OF_THE_PAST.test(`${lines[row - 1] ?? ""} ${text}`)) continue;
    for (const [, name = ""] of LINKS[family] ? text.matchAll(LINKS[family]) : []) {
      // A wildcard import brings names that the file need not spell.
      if (!code.some((each) => /^(import .*\.\*;|(pub )?use (?!crate|super|self).*::\*;)/.test(each)))
        yield { name, line: line + row, isLink: true };
    }
    for (const [, type = "", name = ""] of text.matchAll(MEMBER))
      if (isClosed(type)) yield { name, line: line + row, isLink: true };
    for (const [, called, marked] of isSample ? [] : text.matchAll(MENTION))
      yield { name: called ?? marked ?? "", line: line + row, isLink: false };
  }
}

/** An example, a type comment or a link definition declares it. */
function isIntroduced(name: string, { comments }: Module): boolean {
  const keyword = String.raw`^[\s#]*(?:\w+ ){0,2}?(?:def|fn|func|function|class|struct|const|let|var|void|import)\b|^[\s#]*use \w+::|@(?:callback|typedef|method|property)\b`;
  const declared = new RegExp(`(?:${keyword})[^=(]*\\b${name}\\b|\\b${name}(?:\`\\]:| ?=[^=])`);
  return comments.some(({ lines }) => lines.some((text) => text.includes(name) && declared.test(text)));
}

/** The one member of the file that differs from a name of three words or more in a single word. */
function namesakeOf(name: string, { members }: Module): string | undefined {
  const words = wordsOf(name);
  const isNear = (other: string[]): boolean =>
    other.length === words.length && other.filter((word, at) => word !== words[at]).length === 1;
  const near = words.length < 3 ? [] : members.filter((member) => isNear(wordsOf(member.name)));
  const names = new Set(near.map((member) => member.name));
  return names.size === 1 ? near[0]?.name : undefined;
}
