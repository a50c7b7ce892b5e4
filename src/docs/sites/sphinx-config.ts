const TOKEN = /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*|[()[\]{}\n]|[^"'#()[\]{}\n]+/g;

/** Reads the literals of a `conf.py`. Nothing is run. */
export class SphinxConfig {
  /** Without comments. */
  readonly text: string;
  /** Whether it takes settings from another module. */
  readonly isComputed: boolean;
  private readonly statements: string[][] = [[]];

  constructor(source: string) {
    const tokens = (source.match(TOKEN) ?? []).filter((token) => !token.startsWith("#"));
    let depth = 0;
    for (const token of tokens) {
      depth += Number(/^[([{]$/.test(token)) - Number(/^[)\]}]$/.test(token));
      if (token === "\n" && depth <= 0) this.statements.push([]);
      else this.statements.at(-1)?.push(token);
    }
    this.text = tokens.join("");
    this.isComputed = /\bimport +\*|\b(globals|locals)\(\)|^\s*exec\(.*conf/m.test(this.text);
  }

  /** Whether intersphinx may find a name in other projects. */
  get hasInventories(): boolean {
    return this.isComputed || !/^(\{\s*\})?$/.test(this.value("intersphinx_mapping") ?? "");
  }

  /** The strings in every statement that sets or extends a name. */
  strings(name: string): string[] {
    return this.about(name)
      .flat()
      .filter((token) => /^["']/.test(token))
      .map((token) => token.replace(/^("""|'''|["'])([\s\S]*)\1$/, "$2"));
  }

  /** The source of what a name is last set to. */
  value(name: string): string | undefined {
    return this.about(name)
      .at(-1)
      ?.join("")
      .replace(/^[^=]*=/, "")
      .trim();
  }

  /** Whether a name is set at most once, outside any condition, and to nothing but strings. */
  isLiteral(name: string): boolean {
    const [[first = "", ...rest] = [], ...others] = this.about(name);
    return (
      !this.isComputed &&
      others.length === 0 &&
      /^(\w+ *= *r?)?$/.test(first) &&
      rest.every((token) => /^["']|^[\s,()[\]]*$/.test(token))
    );
  }

  private about(name: string): string[][] {
    const start = new RegExp(`^\\s*${name}\\s*(\\+?=|[.:]|$)`);
    return this.statements.filter(([first = ""]) => start.test(first));
  }
}
