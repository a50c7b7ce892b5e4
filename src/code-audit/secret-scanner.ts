import { extname } from "node:path";

export interface Secret {
  /** The name of the rule that knows it, such as `github`. */
  kind: string;
  start: number;
  end: number;
}

type Scanner = { file?(source: object): unknown };

/**
 * secretlint's recommended rules, called as its core would. The core itself keeps a performance mark for every rule
 * and file, and searches them all at each new one, which takes quadratic time.
 */
export async function openScanner(): Promise<(path: string, text: string) => Promise<Secret[]>> {
  const { rules } = await import("@secretlint/secretlint-rule-preset-recommend");
  let found: Secret[] = [];
  const scanners = rules.flatMap((rule) => {
    const kind = rule.meta.id.replace(/.*secretlint-rule-/, "");
    const context = {
      sharedOptions: {},
      createTranslator: () => () => undefined,
      report: ({ range: [start, end] }: { range: [number, number] }) => found.push({ kind, start, end }),
    };
    return kind === "filter-comments" ? [] : (rule.create(context as never, {}) as Scanner);
  });
  return async (filePath, content) => {
    found = [];
    // For this ending, a rule would open the file itself.
    const ext = extname(filePath).replace(".p12", "");
    for (const scanner of content === "" ? [] : scanners)
      await scanner.file?.({ filePath, content, ext, contentType: "text" });
    return found;
  };
}
