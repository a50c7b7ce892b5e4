import { type Package, packagesAmong, type Runtime } from "../code/packages/index.js";
import { nameOf, type Tree } from "../docs/tree.js";
import { isExhibit } from "./file-roles.js";

interface Stack {
  /** Folders that its tools make beside the manifest, whatever the project. */
  makes(own: Package): string[];
  /** Matches the start of a path from the manifest's folder that only a build writes. */
  output?: RegExp;
}

/** A package of a runtime whose tools we know. `text` is its manifest's. */
export type Built = Package & { stack: Stack; text: string };

const STACKS: Partial<Record<Runtime, Stack>> = {
  "Node.js": {
    makes(own) {
      const byFramework = { next: ".next", nuxt: ".nuxt", "@sveltejs/kit": ".svelte-kit" };
      const made = Object.entries(byFramework).flatMap(([name, folder]) => (uses(own, name) ? folder : []));
      return own.dependencies.length > 0 ? ["node_modules", ...made] : [];
    },
    output: /^(\.next|\.nuxt|\.svelte-kit|\.turbo|\.parcel-cache|\.nyc_output|coverage(?=\/(lcov|coverage-final)))\//,
  },
  Python: {
    makes: () => ["__pycache__"],
    output: /^(build(?=\/(lib|bdist)[^/]*\/)|dist(?=\/[^/]*\.(whl|tar\.gz)$)|htmlcov|\.tox)\//,
  },
  Go: { makes: () => [] },
  Rust: { makes: () => ["target"], output: /^target\/(?=(debug|release|doc)\/|CACHEDIR)/ },
  JVM: {
    makes: ({ file }) => (nameOf(file) === "pom.xml" ? ["target"] : [".gradle", "build"]),
    output: /^((target|build)(?=\/(classes|libs|generated|surefire|tmp|maven-|[^/]*\.[jw]ar$))|\.gradle)\//,
  },
  ".NET": { makes: () => ["bin", "obj"], output: /^(bin|obj)\/(?=(Debug|Release)\/|project\.assets\.json)/ },
};

/** Every such package of the repository, outer ones first. */
export function packagesOf(tree: Tree): Built[] {
  return packagesAmong(tree.files, tree)
    .flatMap((own) => {
      const stack = STACKS[own.runtime];
      return stack && !isExhibit(own.file) ? { ...own, stack, text: tree.text(own.file) } : [];
    })
    .sort((a, b) => a.folder.length - b.folder.length);
}

export function uses({ dependencies }: Package, wanted: string): boolean {
  return dependencies.some(({ name }) => name === wanted);
}
