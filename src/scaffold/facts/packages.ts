import { Packages } from "../../checks/packages.js";
import { isShipped } from "../../code/file-kinds.js";
import { isExhibit } from "../../code-audit/file-roles.js";
import { dig, entriesAt, stringAt, stringsAt } from "../../docs/data.js";
import { folderOf, join, nameOf, type Tree } from "../../docs/tree.js";

export interface Dependency {
  name: string;
  /** As written; empty when the manifest leaves it to something else. */
  version: string;
  /** Not needed by every user: for development, tests or an optional feature. */
  isExtra: boolean;
}

export interface Package {
  file: string;
  runtime: string;
  name?: string;
  description?: string;
  /** The versions of its runtime that it asks for. */
  needs?: string;
  dependencies: Dependency[];
}

type Reader = (text: string, data: unknown, file: string) => Omit<Package, "file">;

const READERS: [RegExp, Reader][] = [
  [/^package\.json$/, (_, data) => ({ runtime: "Node.js", ...keyed(data, "dependencies", "devDependencies") })],
  [/^pyproject\.toml$/, (_, data) => ({ runtime: "Python", ...pyproject(data) })],
  [
    /^requirements[\w.-]*\.txt$/,
    (text, _, file) => ({
      runtime: "Python",
      dependencies: requirements(text.split("\n"), nameOf(file) !== "requirements.txt"),
    }),
  ],
  [/^setup\.py$/, (text) => ({ runtime: "Python", dependencies: requirements(installRequires(text), false) })],
  [
    /^Cargo\.toml$/,
    (_, data) => ({
      runtime: "Rust",
      description: stringAt(data, "package", "description"),
      dependencies: keyed(data, "dependencies", "dev-dependencies").dependencies,
    }),
  ],
  [
    /^go\.mod$/,
    (text) => ({
      runtime: "Go",
      name: /^module (\S+)/m.exec(text)?.[1],
      dependencies: matched(text.replace(/^(replace|exclude) \([^)]*\)/gm, ""), /^(?:require |\t)(\S+) (v\S+)$/gm),
    }),
  ],
  [
    /^composer\.json$/,
    (_, data) => {
      const { description, dependencies } = keyed(data, "require", "require-dev");
      const about = { name: stringAt(data, "name"), needs: stringAt(data, "require", "php"), description };
      return { runtime: "PHP", ...about, dependencies: dependencies.filter(({ name }) => name.includes("/")) };
    },
  ],
  [
    /\.gemspec$/,
    (text) => ({
      runtime: "Ruby",
      name: /\.name\s*=\s*["']([^"']+)/.exec(text)?.[1],
      needs: /required_ruby_version\s*=\s*["']([^"']+)/.exec(text)?.[1],
      dependencies: matched(text, /^\s*\w+\.add_\w*dependency[ (]+["']([^"']+)["'](.*)/gm, /_development_/),
    }),
  ],
  // An indented gem stands in a group, a platform or a condition.
  [
    /^Gemfile$/,
    (text) => ({ runtime: "Ruby", dependencies: matched(text, /^ *gem +["']([^"']+)["'](.*)/gm, /^ |group/) }),
  ],
  [/^pom\.xml$/, (text) => ({ runtime: "JVM", ...pom(text) })],
  [
    /^build\.gradle(\.kts)?$/,
    (text) => ({
      runtime: "JVM",
      dependencies: matched(
        text,
        /^\s*\w*(?:mplementation|api|Only)[ (]+["']([\w.-]+:[\w.-]+)(?::([\w.-]+))?["']/gm,
        /^\s*test/,
      ),
    }),
  ],
  [
    /\.[cf]sproj$/,
    (text, _, file) => ({
      runtime: ".NET",
      name: nameOf(file).replace(/\.\w+$/, ""),
      needs: /<TargetFrameworks?>([^<$]+)</.exec(text)?.[1],
      dependencies: matched(
        withoutComments(text),
        /<PackageReference Include="([^"]+)"(?: Version="([^"$]+)")?.*/g,
        /PrivateAssets/,
      ),
    }),
  ],
];

/** The product's packages, outer ones first. Those of examples, tests and the docs site are left out. */
export function packagesIn(tree: Tree): Package[] {
  const known = new Map(new Packages(tree).all.map((each) => [each.file, each]));
  return tree.files
    .flatMap((file): Package[] => {
      const read = READERS.find(([name]) => name.test(nameOf(file)))?.[1];
      if (!read || isExhibit(file) || !isShipped(`${folderOf(file)}/_`)) return [];
      const data = /\.(json|toml)$/.test(file) ? tree.data(file) : undefined;
      const { name, needs } = known.get(file) ?? {};
      const found = { file, name, needs, ...read(tree.text(file), data, file) };
      // Beside a manifest that lists what the package needs, a list of requirements is for its developers.
      const beside = ["pyproject.toml", "setup.py"].map((each) => tree.text(join(folderOf(file), each))).join("\n");
      if (!file.endsWith(".txt") || !/^dependencies *=|install_requires/m.test(beside)) return [found];
      return [{ ...found, dependencies: found.dependencies.map((each) => ({ ...each, isExtra: true })) }];
    })
    .sort((a, b) => a.file.split("/").length - b.file.split("/").length);
}

function keyed(data: unknown, needed: string, extra: string): Pick<Package, "description" | "dependencies"> {
  const dependencies = [needed, extra].flatMap((table) =>
    entriesAt(data, table).map(([name, value]) => ({
      name,
      version: stringAt(value) ?? stringAt(value, "version") ?? "",
      isExtra: table === extra || dig(value, "optional") === true,
    })),
  );
  return { description: stringAt(data, "description"), dependencies };
}

function pyproject(data: unknown): Pick<Package, "description" | "dependencies"> {
  const poetry = keyed(dig(data, "tool", "poetry"), "dependencies", "dev-dependencies");
  const groups = [...entriesAt(data, "project", "optional-dependencies"), ...entriesAt(data, "dependency-groups")];
  const extras = groups.flatMap(([, group]) => stringsAt(group));
  return {
    description: stringAt(data, "project", "description") ?? poetry.description,
    dependencies: [
      ...requirements(stringsAt(data, "project", "dependencies"), false),
      ...poetry.dependencies.filter(({ name }) => name !== "python"),
      ...entriesAt(data, "tool", "poetry", "group").flatMap(
        ([, group]) => keyed(group, "", "dependencies").dependencies,
      ),
      ...requirements(extras, true),
    ],
  };
}

function installRequires(text: string): string[] {
  const list = /install_requires\s*=\s*\[((?:[^[\]]|\[\w+\])*)\]/.exec(text)?.[1] ?? "";
  return [...list.replace(/#.*/g, "").matchAll(/(["'])(.+?)\1/g)].map((match) => match[2] ?? "");
}

/** A marker stays with the version, since the package is only needed where it holds. */
function requirements(lines: string[], isExtra: boolean): Dependency[] {
  return lines.flatMap((line) => {
    const [, name, version = ""] =
      /^([A-Za-z][\w.-]*)(?:\[[^\]]*\])? *([<>=~!;(][^#\\]*)?(?:[#\\].*)?$/.exec(line) ?? [];
    return name ? { name, version: version.trim(), isExtra } : [];
  });
}

function pom(whole: string): Pick<Package, "name" | "dependencies"> {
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

function withoutComments(xml: string): string {
  return xml.replace(/<!--[\s\S]*?-->/g, "");
}

/** `pattern` takes the name, and then the version or the arguments that hold it. */
function matched(text: string, pattern: RegExp, extra?: RegExp): Dependency[] {
  return [...text.matchAll(pattern)].map(([whole, name = "", rest = ""]) => ({
    name,
    version: /^\w/.test(rest) ? rest : (rest.match(/(?<=, *["'])[<>=~! ]*\d[^"']*/g)?.join(", ") ?? ""),
    isExtra: extra?.test(whole) ?? false,
  }));
}
