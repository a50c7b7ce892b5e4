import { dig, entriesAt, stringAt, stringsAt } from "../../docs/data.js";

export interface Dependency {
  name: string;
  /** As written; empty when the manifest leaves it to something else. */
  version: string;
  /** Not needed by every user: for development, tests or an optional feature. */
  isExtra: boolean;
}

export function keyed(data: unknown, needed: string, extra: string): Dependency[] {
  return [needed, extra].flatMap((table) =>
    entriesAt(data, table).map(([name, value]) => ({
      name,
      version: stringAt(value) ?? stringAt(value, "version") ?? "",
      isExtra: table === extra || dig(value, "optional") === true,
    })),
  );
}

export function ofPyproject(data: unknown): Dependency[] {
  const groups = [...entriesAt(data, "project", "optional-dependencies"), ...entriesAt(data, "dependency-groups")];
  const extras = groups.flatMap(([, group]) => stringsAt(group));
  return [
    ...requirements(stringsAt(data, "project", "dependencies"), false),
    ...keyed(dig(data, "tool", "poetry"), "dependencies", "dev-dependencies").filter(({ name }) => name !== "python"),
    ...entriesAt(data, "tool", "poetry", "group").flatMap(([, group]) => keyed(group, "", "dependencies")),
    ...requirements(extras, true),
  ];
}

export function installRequires(text: string): string[] {
  const list = /install_requires\s*=\s*\[((?:[^[\]]|\[\w+\])*)\]/.exec(text)?.[1] ?? "";
  return [...list.replace(/#.*/g, "").matchAll(/(["'])(.+?)\1/g)].map((match) => match[2] ?? "");
}

/** A marker stays with the version, since the package is only needed where it holds. */
export function requirements(lines: string[], isExtra: boolean): Dependency[] {
  return lines.flatMap((line) => {
    const [, name, version = ""] =
      /^([A-Za-z][\w.-]*)(?:\[[^\]]*\])? *([<>=~!;(][^#\\]*)?(?:[#\\].*)?$/.exec(line) ?? [];
    return name ? { name, version: version.trim(), isExtra } : [];
  });
}

export function pom(whole: string): { name?: string; dependencies: Dependency[] } {
  const text = withoutComments(whole).replace(
    /<(parent|dependencyManagement|build|profiles|exclusions|reporting)>[\s\S]*?<\/\1>/g,
    "",
  );
  const tag = (xml: string, name: string): string | undefined => new RegExp(`<${name}>([^<$]+)<`).exec(xml)?.[1];
  const dependencies = (text.match(/<dependency>[\s\S]*?<\/dependency>/g) ?? []).map((xml) => ({
    name: [tag(xml, "groupId") ?? [], tag(xml, "artifactId") ?? []].flat().join(":"),
    version: tag(xml, "version") ?? "",
    isExtra: /<scope>(test|provided)<|<optional>true</.test(xml),
  }));
  return { name: tag(text, "artifactId"), dependencies };
}

export function withoutComments(xml: string): string {
  return xml.replace(/<!--[\s\S]*?-->/g, "");
}

/** `pattern` takes the name, and then the version or the arguments that hold it. */
export function matched(text: string, pattern: RegExp, extra?: RegExp): Dependency[] {
  return [...text.matchAll(pattern)].map(([whole, name = "", rest = ""]) => ({
    name,
    version: /^\w/.test(rest) ? rest : (rest.match(/(?<=, *["'])[<>=~! ]*\d[^"']*/g)?.join(", ") ?? ""),
    isExtra: extra?.test(whole) ?? false,
  }));
}
