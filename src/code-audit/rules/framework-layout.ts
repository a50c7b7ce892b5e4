import { quoted } from "../../checks/rule.js";
import { folderOf, join, within } from "../../docs/tree.js";
import { filesUnder } from "../../repos/files.js";
import { isExhibit } from "../file-roles.js";
import type { Rule } from "../rule.js";
import { type Built, uses } from "../stacks.js";

type Layout = (files: string[], own: Built) => string | false | undefined;

const has = (files: string[], pattern: RegExp): boolean => files.some((file) => pattern.test(file));

/** By stack, what its frameworks refuse or silently pass over. `files` start from the package's folder. */
const LAYOUTS: Partial<Record<Built["runtime"], Layout[]>> = {
  "Node.js": [
    (files, own) =>
      uses(own, "next") &&
      /"next (dev|build)( -[^"]*)?"/.test(own.text) &&
      !has(files, /^(src\/)?(app|pages)\//) &&
      "Next.js needs an `app` or a `pages` folder, here or in `src`.",
    (files, own) =>
      uses(own, "next") &&
      has(files, /^(app\/(.*\/)?page|pages\/.*)\.[jt]sx?$/) &&
      has(files, /^src\/app\/(.*\/)?page\.[jt]sx?$/) &&
      "Next.js ignores `src/app` while there is an `app` or a `pages` folder beside `src`.",
    (files, own) =>
      uses(own, "@sveltejs/kit") &&
      has(files, /^src\/routes\//) &&
      !has(files, /\.html$/) &&
      "SvelteKit needs `src/app.html`.",
  ],
  Python: [
    (files) => {
      const firsts = has(files, /(^|\/)manage\.py$/)
        ? files.filter((file) => /(^|\/)migrations\/0001_\w+\.py$/.test(file))
        : [];
      const lone = firsts.map(folderOf).find((folder) => !files.includes(`${folder}/__init__.py`));
      return lone && `Django does not run the migrations in ${quoted(lone)}, since it has no \`__init__.py\`.`;
    },
  ],
  Rust: [
    (files, { text }) =>
      /^\[package\]/m.test(text) &&
      !/^\[(lib\]|\[(bin|test|example|bench)\]\])/m.test(text) &&
      !has(files, /^(src\/(lib\.rs|main\.rs|bin\/)|(tests|examples|benches)\/)/) &&
      "Cargo needs `src/lib.rs` or `src/main.rs`, or a target with a `path`.",
  ],
  JVM: [
    (files, { text, file }) =>
      file.endsWith("pom.xml") &&
      !/<(parent|sourceDirectory|source)>\s*(?!\d|\$)/.test(text) &&
      has(files, /^src\/(?!test\/|it\/).*\.java$/) &&
      !has(files, /^src\/main\/java\//) &&
      "Maven compiles only `src/main/java`, and the sources are elsewhere.",
  ],
};

export const frameworkLayout: Rule = {
  id: "framework-layout",
  domain: "structure",
  severity: "medium",
  tier: "wrong",
  effort: "small",
  summary: "Files are not where Next.js, SvelteKit, Django, Cargo or Maven looks for them.",
  fix: "Move or add the files, or tell the framework where they are.",
  *checkAll(project) {
    const said = new Set<string>();
    for (const own of project.packages()) {
      const files = filesUnder(project.files, own.folder).map((file) => within(own.folder, file));
      const usable = own.runtime === "Python" ? files.filter((file) => !isExhibit(file)) : files;
      for (const [index, layout] of (LAYOUTS[own.runtime] ?? []).entries()) {
        const message = layout(usable, own);
        if (!message || said.has(join(own.folder, message))) continue;
        said.add(join(own.folder, message));
        yield { path: own.file, line: 1, subject: String(index), message };
      }
    }
  },
};
