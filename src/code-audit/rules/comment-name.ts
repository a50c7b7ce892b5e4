import { quoted, suggesting } from "../../checks/rule.js";
import type { Comment } from "../../code/facts/comments.js";
import type { Module } from "../../code/facts/module.js";
import { squash } from "../../common/text.js";
import { wordsOf } from "../../names/spelling.js";
import type { Rule } from "../rule.js";

/** Links that the language's doc tool resolves in the scope of the file, so the code must have the name. */
const LINKS: Record<string, RegExp> = {
  rust: /(?<![\]\w])\[`(?:(?:crate|self|super|Self)::(?:\w+::)*)?(\w+)(?:\(\))?`\](?![([:])/g,
  javascript: /\{@link(?:code|plain)? (\w+)[ |}]/g,
  java: /(?:\{@link(?:plain)?|@see) #(\w+)/g,
  python: /:(?:meth|func|attr|class):`~?\.(\w+)`/g,
};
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
    const spellings = new Set([...words.keys()].map(squash));
    for (const module of project.modules.values()) {
      await project.pause();
      const reported = new Set<string>();
      const attached = new Set(module.members.map(({ comment }) => comment));
      for (const comment of module.comments.filter((each) => each.isDoc || attached.has(each))) {
        for (const { name, line, isLink } of referencesIn(comment, module.family)) {
          if (words.has(name) || reported.has(name) || wordsOf(name).length < 2 || name in globalThis) continue;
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
  family: string,
): Generator<{ name: string; line: number; isLink: boolean }> {
  for (const [row, text] of lines.entries()) {
    if (!/[(`{<#]/.test(text) || OF_THE_PAST.test(`${lines[row - 1] ?? ""} ${text}`)) continue;
    for (const [, name = ""] of LINKS[family] ? text.matchAll(LINKS[family]) : [])
      yield { name, line: line + row, isLink: true };
    for (const [, called, marked] of text.matchAll(MENTION))
      yield { name: called ?? marked ?? "", line: line + row, isLink: false };
  }
}

/** An example, a type comment or a link definition declares it. */
function isIntroduced(name: string, { comments }: Module): boolean {
  const declared = new RegExp(
    `(\\b(def|fn|func|function|class|struct|const|let|var|void|import|use|callback|typedef|method|property)\\b[^=(]*\\b${name}\\b|\\b${name}(\`\\]:| ?=[^=]))`,
  );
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
