import { entriesAt, parseData } from "../docs/data.js";
import { folderOf, nameOf } from "../docs/tree.js";
import { isExhibit } from "./file-roles.js";

export interface Stack {
  name: string;
  manifest: RegExp;
  /** Folders that its tools make beside the manifest, whatever the project. */
  makes(manifest: string, name: string): string[];
  /** Matches the start of a path from the manifest's folder that only a build writes. */
  output?: RegExp;
}

export interface Package {
  stack: Stack;
  folder: string;
  manifest: string;
  text: string;
}

const STACKS: Stack[] = [
  {
    name: "Node",
    manifest: /^package\.json$/,
    makes(manifest) {
      const used = dependenciesOf(manifest);
      const byFramework = { next: ".next", nuxt: ".nuxt", "@sveltejs/kit": ".svelte-kit" };
      const own = Object.entries(byFramework).flatMap(([name, folder]) => (used.has(name) ? folder : []));
      return used.size > 0 ? ["node_modules", ...own] : [];
    },
    output: /^(\.next|\.nuxt|\.svelte-kit|\.turbo|\.parcel-cache|\.nyc_output|coverage(?=\/(lcov|coverage-final)))\//,
  },
  {
    name: "Python",
    manifest: /^(pyproject\.toml|setup\.py|requirements\.txt|Pipfile)$/,
    makes: () => ["__pycache__"],
    output: /^(build(?=\/(lib|bdist)[^/]*\/)|dist(?=\/[^/]*\.(whl|tar\.gz)$)|htmlcov|\.tox)\//,
  },
  { name: "Go", manifest: /^go\.mod$/, makes: () => [] },
  {
    name: "Rust",
    manifest: /^Cargo\.toml$/,
    makes: () => ["target"],
    output: /^target\/(?=(debug|release|doc)\/|CACHEDIR)/,
  },
  {
    name: "Java",
    manifest: /^(pom\.xml|build\.gradle(\.kts)?)$/,
    makes: (_, name) => (name === "pom.xml" ? ["target"] : [".gradle", "build"]),
    output: /^((target|build)(?=\/(classes|libs|generated|surefire|tmp|maven-|[^/]*\.[jw]ar$))|\.gradle)\//,
  },
  {
    name: ".NET",
    manifest: /\.(cs|fs|vb)proj$/,
    makes: () => ["bin", "obj"],
    output: /^(bin|obj)\/(?=(Debug|Release)\/|project\.assets\.json)/,
  },
];

/** Every package of the repository, outer ones first. */
export function packagesOf(project: { files: readonly string[]; text(file: string): string }): Package[] {
  return project.files
    .flatMap((manifest) => {
      const stack = STACKS.find((each) => each.manifest.test(nameOf(manifest)));
      if (!stack || isExhibit(manifest)) return [];
      return { stack, folder: folderOf(manifest), manifest, text: project.text(manifest) };
    })
    .sort((a, b) => a.folder.length - b.folder.length);
}

/** What a `package.json` installs. */
export function dependenciesOf(manifest: string): Set<string> {
  const { value } = parseData("json", manifest);
  return new Set(["dependencies", "devDependencies"].flatMap((key) => entriesAt(value, key).map(([name]) => name)));
}
