import type { CodeSet, Member } from "./set.js";
import { is, type Token } from "./tokens.js";
import { remarksAt, withdrawalIn } from "./withdrawal.js";

const TYPE = /\b(?:class|interface|object|struct|protocol|trait|extension|enum|message)\s+(\w+)[^{}=]*$/;
const NOT_PUBLIC = /\b(private|fileprivate|protected|internal|override)\b(?!\(set\))/;

/** The members of types in a language that has no grammar here, but declares them with `val`, `var`, `fun` or the like. */
export function keywordSets(tokens: Token[], text: string): CodeSet[] {
  const lines = text.split("\n");
  const sets: CodeSet[] = [];
  const visit = (siblings: Token[], owner: string): void => {
    const members: Member[] = [];
    let type: string | undefined;
    for (const [at, token] of siblings.entries()) {
      const line = lines[token.line - 1] ?? "";
      const keyword = siblings[at - 1];
      const isFunction = is(keyword, "fun", "func", "def", "fn");
      if (token.kind === "group") {
        type ??= TYPE.exec(text.slice(text.lastIndexOf("\n", token.start) + 1, token.start).slice(-300))?.[1];
        if (type) visit(token.inner, type);
        if (token.text === "{") type = undefined;
      } else if (token.kind === "word" && (isFunction || is(keyword, "val", "var", "let"))) {
        type = undefined;
        const [modifiers = "", rest = ""] = line.split(`${keyword?.text} ${token.text}`);
        const remarks = remarksAt(lines, token.line);
        const annotations = remarks.match(/^\s*@.*/gm)?.join() ?? "";
        members.push({
          name: token.text,
          kind: isFunction ? (owner ? "method" : "function") : "field",
          line: token.line,
          value: isFunction ? undefined : (/\.convention\(([^()]+)\)/.exec(rest) ?? /= *(.*?),?$/.exec(rest))?.[1],
          hidden: NOT_PUBLIC.test(modifiers) ? "is not public" : withdrawalIn(annotations + modifiers, remarks),
          traits: [
            ...(remarks.includes("*") || remarks.includes("//") ? ["commented"] : []),
            ...(modifiers.match(/\bpub(lic)?\b/g) ?? []),
          ],
        });
      }
    }
    if (members.length > 1) sets.push({ owner, isDeclared: true, members });
  };
  visit(tokens, "");
  return sets;
}
