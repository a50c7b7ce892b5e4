/** A value that code gives a name. */
export interface Given {
  value: string;
  /**
   * `said`: the code calls it the default, or falls back on it. `declared`: it stands in a type, a constructor, a
   * signature or something named for defaults. `zero`: a switch that is declared with no value. `passed`: it
   * is given in one call, or under a condition. `plain`: any other.
   */
  standing: "said" | "declared" | "zero" | "plain" | "passed";
  /** It is given with `=`. */
  isBinding?: boolean;
  /** For an argument: the helper, and the position in its call. */
  way?: string;
}

/** A name where it stands. `head` is the part of `before` that is on its line. */
export interface Use {
  index: number;
  before: string;
  head: string;
  written: string;
  /** As in `DEFAULT_SIZE`. */
  isNamedDefault: boolean;
  rest: string;
}

const CLOSE = String.raw`["'\])]*`;
const UNSET = `(?:["']?undefined["']?|null(?:ptr)?|nil|None|""|''|0)`;
/** What stands between a name, written §, and the value that it has when it is not set. */
const FALLBACKS = [
  String.raw`${CLOSE}(?: *\|\|=?| *\?\?=?| \?:| or)\s+`,
  String.raw`${CLOSE}(?:\s*\.\w+\([^()]*\))*?\s*\.(?:unwrap_or|orElse|getOrElse|GetValueOrDefault|value_or)\(`,
  String.raw`${CLOSE} *===? *${UNSET}\)?\s*\?\s+`,
  String.raw`${CLOSE}(?: *!==? *${UNSET})?\)*\s*\?\s[^?:\n]*§+${CLOSE}\s+:\s+`,
  String.raw`${CLOSE} if [^\n]*§+[^\n]* else `,
  String.raw`${CLOSE} *(?:===?|<=|is) *${UNSET}(?: *(?:\|\||or) [^\n{]*)?\)?:?\s*\{?\s*[\w.$>@["'-]*§+${CLOSE} *= *`,
];
const FALLBACK = new RegExp(`^(?:${FALLBACKS.join("|")})`);
const AFTER_NEGATION = new RegExp(String.raw`^${CLOSE}:?\s*\{?\s*[\w.$>@["'-]*§+${CLOSE} *= *`);
const NEGATION = /\bif \(?(?:!|not |null === |empty\()[\w.$>(["'-]*$/;
const ASSIGNED = /^["'\]]*\??(?:: ?[^=\n,(){}]{1,40}?)? *(?:\{[^}\n]*\} *)?(?::=|=>|=(?!=))\s*|^["']? *: +/;
const RETURNED = /^\(\)[^{\n]*\s\{\s*(?:return )?(?=[^\n{}]*\s*\})/;
const CALLED_DEFAULT =
  /(?<!::)\bdefault(?:_?value(?:_t)?|s?_?to)?["']?(?: ?(?:: |=>?) ?|\(| (?=\w+;)|(?=(?:true|false)\())/i;
/** serde names a function, on the line above. */
const DEFAULT_ABOVE = /#\[serde\(.*default = "([\w:]+)".*\]\s*(?:pub\S* )?$/;
/** A flag's default is that of its variable too. */
const DEFAULT_BEFORE_VARIABLE = /\bdefault(?:_value(?:_t)?)?[(:= ]+("[^"]*"|[\w.]+).*\benv\w*[(:= ]+"\w*$/i;
const HELP_TEXT = /( [a-z]+){2}/i;
const READER = /(get|fetch|pop|default|env|read|lookup|from_?settings)\w*$/i;

/** The values that one use of a name gives it. */
export function givenAfter(use: Use): Given[] {
  const { before, head, written, isNamedDefault, rest } = use;
  const said = (value: string): Given[] => [{ value, standing: "said" }];
  const after = (link: RegExpExecArray): string => expressionIn(rest.slice(link.index + link[0].length));
  const marked = rest.replaceAll(written, "§".repeat(written.length));
  const fallback =
    (NEGATION.test(head) ? AFTER_NEGATION.exec(marked) : null) ??
    (/\b(if|while)\b/.test(head) && /^\W*(\|\||or)\s/.test(rest) ? null : FALLBACK.exec(marked)) ??
    (isNamedDefault ? (ASSIGNED.exec(rest) ?? RETURNED.exec(rest)) : null);
  if (fallback) return said(after(fallback));
  const maker = DEFAULT_ABOVE.exec(before)?.[1];
  if (maker) return said(`${maker}()`);
  const earlier = DEFAULT_BEFORE_VARIABLE.exec(head)?.[1];
  if (earlier) return said(earlier);
  // The arm of a match.
  if (head.endsWith("::") && rest.startsWith(" =>") && !/^[A-Z_]+$/.test(written)) return [];

  const isKey = /["':]$/.test(head) || /^["']/.test(rest);
  const assigned = ASSIGNED.exec(rest);
  const called = isKey || assigned || rest.startsWith("()") ? CALLED_DEFAULT.exec(statementIn(rest, !assigned)) : null;
  if (called) return said(after(called).replace(/^(True|False)\(\)$/, "$1"));
  if (isBareSwitch(use)) return [{ value: "false", standing: "zero" }];
  if (assigned && !/\s\?\s/.test(head)) return assignedIn(rest.slice(assigned[0].length), assigned[0], head);
  // It is on unless it is turned off.
  if (/^["'\]]* !== false\b/.test(rest)) return [{ value: "true", standing: "plain", way: "!==" }];
  return argumentsAfter(use);
}

function assignedIn(code: string, link: string, head: string): Given[] {
  const value = expressionIn(code);
  if (/^[\w.:]*default\w*$/i.test(value)) return [{ value, standing: "said" }];
  const isBinding = link.includes("=") && !link.includes("=>");
  // `{ size = 1 }` takes a name out of options, while `{ size: 1 }` passes it.
  const standing = isBinding && /\{.*, $|\{ $/.test(head) ? "declared" : "plain";
  // `size = Option(1)`
  const [opening, helper] = /^([\w.]+)\((?![^,()]*, ["'\d])/.exec(code) ?? [];
  const inner = opening ? { value: expressionIn(code.slice(opening.length)), way: `${helper} 0` } : undefined;
  return [{ value, standing, isBinding }, ...(inner ? [{ ...inner, standing: "plain" as const }] : [])];
}

function isBareSwitch({ head, rest }: Use): boolean {
  return (
    (/^\s*$/.test(head) && /^ +bool *(`|\n)/.test(rest)) ||
    (/^\s*pub\S* $/.test(head) && rest.startsWith(": bool,")) ||
    (/\bbool(ean)? $/.test(head) && /^( \{ get; \w+; \} *\n|;)/.test(rest))
  );
}

/** The arguments after a name in a call, or the cells after it in a row. Which is the default, only its siblings tell. */
function argumentsAfter({ before, head, written, rest }: Use): Given[] {
  if (!/["':][\w.]*$/.test(head) && !/^[A-Z\d_]+$|(Flag|Key)$/.test(written)) return [];
  const callee = /([\w.]*)!?[({]\s*(?:(?:[&\w.]+|(?<=get\w*\()["']\w+["']),\s*)?(?:["':][\w.]*|self::)?$/.exec(
    before,
  )?.[1];
  if (callee === undefined || !/^["']?,/.test(rest)) return [];
  const values: string[] = [];
  for (let left = rest.replace(/^["']/, ""); left.startsWith(",") && values.length < 8; ) {
    left = left.slice(1).trimStart();
    const value = expressionIn(left);
    values.push(value);
    left = left.slice(value.length).trimStart();
  }
  const isRead = READER.test(callee) && values.filter((value) => /^(["'\d]|true|false)/i.test(value)).length < 2;
  return values.flatMap((value, at): Given[] => {
    if (HELP_TEXT.test(value)) return [];
    const isSaid = (isRead && at === values.length - 1) || /^[\w.:]*default\w+$/i.test(value);
    return [
      isSaid ? { value, standing: "said" } : { value, standing: "plain", way: `${callee.replace(/.*\./, "")} ${at}` },
    ];
  });
}

/** What follows a name in its statement, with the words of its strings blanked. `isArgument` goes on past commas. */
function statementIn(rest: string, isArgument: boolean): string {
  const code = rest
    .replace(/^["']/, " ")
    .replace(/"[^"\n]* [^"\n]*"|'[^'\n]* [^'\n]*'/g, (text) => "_".repeat(text.length));
  let depth = 0;
  for (const { 0: mark, index } of code.matchAll(/[()[\]{},;]|(?<!, *)\n(?!\s*(?:\.|->))/g)) {
    // The defaults in a nested block are those of other names.
    if (mark === "{" && code[index + 1] === "\n" && /\bobject\b|\bkeys\b|[)>] $/.test(code.slice(0, index)))
      return code.slice(0, index);
    if ("([{".includes(mark)) depth++;
    else if (")]}".includes(mark)) {
      if (--depth < 0 && !/^\)\s*(\.|->)/.test(code.slice(index))) return code.slice(0, index);
      if (depth < 0) [depth, isArgument] = [0, false];
    } else if (depth === 0 && (mark !== "," || !isArgument)) return code.slice(0, index);
  }
  return code;
}

/** Up to the comma, bracket or line end that closes it. */
function expressionIn(code: string): string {
  const quoted = /^"[^"\n]*"(?=[ `]+(?:\w+:|$)|`)/m.exec(code);
  if (quoted?.index === 0) return quoted[0];
  let depth = 0;
  for (const { 0: mark, index } of code.matchAll(/"[^"\n]*"|'[^'\n]*'|[()[\]{},;\n]| : /g)) {
    if ("([{".includes(mark)) depth++;
    else if (depth > 0 && ")]}".includes(mark)) depth--;
    else if (depth === 0 && !/^["']/.test(mark)) return code.slice(0, index).trim();
  }
  return code.trim();
}
