/** A line that gives a key its value or type, in YAML, JSON, TOML, INI, an object literal or an interface. */
export interface Key {
  name: string;
  /** From 1. */
  line: number;
  value: string;
  parent: Key | undefined;
  isCommentedOut: boolean;
}

const KEY =
  /^([ \t]*(?:- +)?)((?:#|\/\/|;) ?)?( *)(?:readonly |export )?["']?:?([A-Za-z_$][\w.$-]*)["']?\??[ \t]*(?::(?!:|\/\/)|=>|=(?!=)|(?=(?:<.*>)?\(.*\): ))[ \t]*(.*)/;
const SECTION = /^\[\[?([\w."-]+)\]\]?\s*(#.*)?$/;
const OPENER = /^([ \t]*).*?\b(?:(?:interface|type|class|struct) +(\w+).*|(\w+)\W*)[{([]\s*$/;

/** The keys of a text, nested by their indentation and their sections. It need not be valid in any format. */
export function keysIn(text: string): Key[] {
  const keys: Key[] = [];
  let open: { indent: number; key: Key }[] = [];
  let textBlock = Number.POSITIVE_INFINITY;
  for (const [index, code] of text.split("\n").entries()) {
    const depth = code.search(/\S/);
    if (depth < 0 || depth > textBlock || code.length > 2000) continue;
    textBlock = Number.POSITIVE_INFINITY;
    const keyOf = (name: string, value = "", isCommentedOut = false): Key => ({
      name,
      line: index + 1,
      value,
      parent: open.at(-1)?.key,
      isCommentedOut,
    });
    const section = SECTION.exec(code)?.[1];
    if (section) {
      open = [];
      open.push({ indent: -1, key: keyOf(section) });
      continue;
    }
    const [, margin = "", comment, inset = "", name, rest = ""] = KEY.exec(code) ?? [];
    // `# Default: 3` is prose.
    if (comment ? /^[A-Z][a-z]/.test(name ?? "") : /^\s*(#|\/\/|\/?\*)/.test(code)) continue;
    const indent = name ? margin.length + inset.length : depth;
    if (comment && name) {
      const parent = open.findLast((outer) => outer.indent < indent)?.key;
      keys.push({ ...keyOf(name, "", true), parent });
      continue;
    }
    while ((open.at(-1)?.indent ?? -1) >= indent + (/^\s*-( |$)/.test(code) && !name ? 1 : 0)) open.pop();
    const opener = name ? null : OPENER.exec(code);
    const key = keyOf(name ?? opener?.[2] ?? opener?.[3] ?? "", rest.replace(/\s+(#|\/\/) .*|[,;]\s*$/g, "").trim());
    if (name) keys.push(key);
    if (key.name) open.push({ indent, key });
    if (/^[|>][+-]?$/.test(key.value)) textBlock = indent;
  }
  return keys;
}

export function pathOf({ name, parent }: Key): string {
  return parent ? `${pathOf(parent)}.${name}` : name;
}
