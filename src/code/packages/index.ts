import { dig, parseData, stringAt } from "../../docs/data.js";
import { folderOf, nameOf, type Tree } from "../../docs/tree.js";
import {
  type Dependency,
  installRequires,
  keyed,
  matched,
  ofPyproject,
  pom,
  requirements,
  withoutComments,
} from "./dependencies.js";

export type Runtime = "Node.js" | "Python" | "Go" | "Rust" | "PHP" | "Ruby" | "JVM" | ".NET";

/** What a package manifest says. */
export interface Package {
  file: string;
  folder: string;
  runtime: Runtime;
  name?: string;
  version?: string;
  description?: string;
  /** Whether it says that it is not published. */
  isPrivate?: boolean;
  /** The versions of its runtime that it asks for, as written. */
  needs?: string;
  dependencies: Dependency[];
}

type Reader = (text: string, data: unknown, file: string) => Omit<Package, "file" | "folder">;

const READERS: [RegExp, Reader][] = [
  [
    /^package\.json$/,
    (_, data) => ({
      runtime: "Node.js",
      ...about(data),
      isPrivate: dig(data, "private") === true,
      needs: stringAt(data, "engines", "node"),
      dependencies: keyed(data, "dependencies", "devDependencies"),
    }),
  ],
  [
    /^pyproject\.toml$/,
    (_, data) => ({
      runtime: "Python",
      ...about(dig(data, "project") ?? dig(data, "tool", "poetry")),
      description: stringAt(data, "project", "description") ?? stringAt(data, "tool", "poetry", "description"),
      needs: stringAt(data, "project", "requires-python") ?? stringAt(data, "tool", "poetry", "dependencies", "python"),
      dependencies: ofPyproject(data),
    }),
  ],
  [
    /^Pipfile$/,
    (text) => ({ runtime: "Python", dependencies: keyed(parseData("toml", text).value, "packages", "dev-packages") }),
  ],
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
      ...about(dig(data, "package")),
      needs: stringAt(data, "package", "rust-version") ?? stringAt(data, "workspace", "package", "rust-version"),
      dependencies: keyed(data, "dependencies", "dev-dependencies"),
    }),
  ],
  [
    /^go\.mod$/,
    (text) => ({
      runtime: "Go",
      name: /^module (\S+)/m.exec(text)?.[1],
      needs: /^go (\d[\d.]*)/m.exec(text)?.[1],
      dependencies: matched(text.replace(/^(replace|exclude) \([^)]*\)/gm, ""), /^(?:require |\t)(\S+) (v\S+)$/gm),
    }),
  ],
  [
    /^composer\.json$/,
    (_, data) => ({
      runtime: "PHP",
      ...about(data),
      needs: stringAt(data, "require", "php"),
      dependencies: keyed(data, "require", "require-dev").filter(({ name }) => name.includes("/")),
    }),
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
    /\.(cs|fs|vb)proj$/,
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

/** The packages of those `files` that are manifests. */
export function packagesAmong(files: readonly string[], tree: Tree): Package[] {
  return files.flatMap((file) => {
    const name = nameOf(file);
    const read = READERS.find(([pattern]) => pattern.test(name))?.[1];
    if (!read) return [];
    const data = /\.(json|toml)$/.test(file) ? tree.data(file) : undefined;
    return { file, folder: folderOf(file), ...read(tree.text(file), data, file) };
  });
}

function about(table: unknown): Pick<Package, "name" | "version" | "description"> {
  return {
    name: stringAt(table, "name"),
    version: stringAt(table, "version"),
    description: stringAt(table, "description"),
  };
}
