import path from "node:path";
import picomatch from "picomatch";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { menuPage } from "./menus.js";
import { absoluteUrl, fileTarget } from "./routes.js";
import { isMarkdown, type NavEntry, OTHER, type Target, unknown } from "./site.js";
import type { SphinxConfig } from "./sphinx-config.js";

const READS_MARKDOWN = /myst|recommonmark|m2r|CommonMarkParser|sphinx_mdinclude/;
const MAKES_PAGES =
  /autosummary|apidoc|autoapi|gallery|exhale|ablog|collections|sphinx_tags|^def setup|subprocess|shutil|os\.system/m;
const BUILD_SCRIPT =
  /^((GNU)?[mM]akefile|tox\.ini|noxfile\.py|[jJ]ustfile|\.?readthedocs\.ya?ml|conf\.py|CMakeLists\.txt|.*\.(sh|mk))$/;

/** The documents of a Sphinx site, by the names that toctrees and roles use. */
export class SphinxDocs {
  readonly pages: string[];
  readonly excluded: string[];
  readonly suffixes: string[];
  private readonly byName = new Map<string, string>();
  private scripts: string | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly config: string,
    private readonly settings: SphinxConfig,
    readonly content: string,
  ) {
    const own = settings.strings("source_suffix").filter((suffix) => suffix.startsWith("."));
    const markdown = READS_MARKDOWN.test(settings.text) || tree.has(join(content, "index.md")) ? [".md"] : [];
    this.suffixes = [...(own.length > 0 ? own : [".rst"]), ...markdown, ".ipynb"];
    const globs = settings
      .strings("exclude_patterns")
      .flatMap((glob) => (glob ? [glob, `${glob}/**`, glob.replace(/\*\*(?=[^/])/, "**/*")] : []));
    const isExcluded = picomatch(globs, { dot: true });
    const sources = tree
      .under(content)
      .filter(
        (file) => this.suffixOf(file) && !/(^|\/)(\.|_(build|templates|themes?|static)\/)/.test(within(content, file)),
      );
    this.excluded = sources.filter((file) => isExcluded(within(content, file)) && !file.endsWith(".ipynb"));
    const built = sources.filter((file) => !isExcluded(within(content, file)));
    for (const file of built) this.byName.set(this.nameOf(file), file);
    this.pages = built.filter((file) => !file.endsWith(".ipynb"));
  }

  suffixOf(file: string): string | undefined {
    return this.suffixes.find((suffix) => file.endsWith(suffix));
  }

  nameOf(file: string): string {
    return within(this.content, file).slice(0, -(this.suffixOf(file)?.length ?? 0) || undefined);
  }

  /** The folder that a path starts from: an absolute one from the source folder. */
  baseOf(from: string, written: string): string {
    return written.startsWith("/") ? this.content : folderOf(from);
  }

  find(from: string, written: string): Target {
    // A name cannot climb above the source folder.
    const stem = join(
      this.content,
      absoluteUrl(isInside(this.content, from) ? `/${within(this.content, from)}` : "/", written),
    );
    const file = this.byName.get(within(this.content, stem));
    if (file) return file.endsWith(".ipynb") ? OTHER : { kind: "page", path: file };
    const suffix = this.suffixOf(written);
    if (suffix && this.pages.includes(stem))
      return {
        kind: "missing",
        suggestion: written.slice(0, -suffix.length),
        hint: "A document is named without its suffix.",
      };
    const exists = (base: string): boolean => this.suffixes.some((one) => this.tree.has(base + one));
    if (exists(stem))
      return this.settings.isLiteral("exclude_patterns")
        ? { kind: "missing", hint: "Sphinx is set to leave it out." }
        : unknown("the config computes what it excludes");
    if (exists(join(folderOf(from), written))) return { kind: "missing", hint: "It is outside the source folder." };
    const why = this.suffixes.map((one) => this.tree.whyUnlisted(stem + one)).find(Boolean) ?? this.whyGenerated(stem);
    if (why) return unknown(why);
    if (this.tree.named(`${nameOf(stem)}.md`).includes(`${stem}.md`)) return unknown("an extension may read Markdown");
    const target = fileTarget(this.tree, this.baseOf(from, written), written + (this.suffixOf(from) ?? ""));
    const suggestion = target.kind === "missing" ? target.suggestion : undefined;
    return {
      kind: "missing",
      suggestion: suggestion && this.suffixOf(suggestion) ? suggestion.replace(/\.\w+$/, "") : undefined,
    };
  }

  /** Why a file that the repository lacks may be there when Sphinx reads it. */
  whyGenerated(file: string): string | undefined {
    this.scripts ??= this.tree.files
      .filter(
        (one) =>
          one === this.config ||
          (BUILD_SCRIPT.test(nameOf(one)) && isInside(folderOf(one), this.config)) ||
          /^\.github\/workflows\//.test(one),
      )
      .map((one) => (one === this.config ? this.settings.text : this.tree.text(one)))
      .join("\n");
    const stem = nameOf(file).replace(/\.(rst|md)$/, "");
    const isInOwnFolder = !this.tree.isFolder(folderOf(file));
    const hasTemplate = this.tree.namesIn(folderOf(file)).some((name) => name.startsWith(`${stem}.`));
    const isNamed = [`${stem}.rst`, `${stem}.md`, ...(stem.includes(".") ? [stem] : [])].some((name) =>
      this.scripts?.includes(name),
    );
    // The pages of an API are named for their modules.
    const isApi =
      /apidoc|autosummary/.test(this.scripts) &&
      /^modules$|\w\.\w/.test(stem) &&
      !/\.(png|svg|jpe?g|gif|py|txt)$/.test(stem);
    const isWritten =
      isInOwnFolder && (MAKES_PAGES.test(this.scripts) || this.scripts.includes(`${nameOf(folderOf(file))}/`));
    return hasTemplate || isNamed || isApi || isWritten ? "the build may write it" : undefined;
  }

  /** The entries of every toctree, from the root document down. */
  navigation(root: string | undefined): NavEntry[] {
    const entries: NavEntry[] = [];
    const groupsOf = new Map<string, string[]>();
    const visit = (file: string): void => {
      if (!this.tree.text(file).includes("toctree")) return;
      const page = menuPage(this.tree, file, isMarkdown(file) ? "myst" : "rst");
      const title = file === root ? undefined : page?.headings[0]?.text;
      for (const { url: written, line, kind } of page?.links ?? []) {
        if (kind !== "entry" || /^(self|genindex|modindex|search)$|:\/\/|\{[{%]/.test(written)) continue;
        const toctree = page?.elements.findLast(
          (element) => element.name === "toctree" && element.line < line,
        )?.attributes;
        const groups = [...(groupsOf.get(file) ?? []), title, toctree?.caption].filter((label): label is string =>
          Boolean(label),
        );
        const isGlob = toctree?.glob !== undefined && /[*?[]/.test(written);
        for (const target of isGlob
          ? this.matching(file, written)
          : [this.find(file, written.slice(0, -(this.suffixOf(written)?.length ?? 0) || undefined))]) {
          entries.push({ groups, written, file, line, target });
          if (target.kind === "page") enter(target.path, groups);
        }
      }
    };
    const enter = (file: string, groups: string[]): void => {
      if (groupsOf.has(file)) return;
      groupsOf.set(file, groups);
      visit(file);
    };
    for (const file of root === undefined ? this.pages : [root, ...this.pages]) enter(file, []);
    return entries;
  }

  private matching(from: string, glob: string): Target[] {
    const pattern = path.posix.join("/", glob.startsWith("/") ? "" : folderOf(this.nameOf(from)), glob);
    const matches = picomatch([pattern, pattern.replace(/\*\*$/, "**/*")]);
    const files = [...this.byName].filter(([name, file]) => matches(`/${name}`) && file !== from);
    if (files.length === 0)
      return [this.find(from, glob.replace(/[*?[\]]/g, "x"))].map((target) =>
        target.kind === "missing" ? { kind: "missing" } : target,
      );
    return files.map(([, file]) => (file.endsWith(".ipynb") ? OTHER : { kind: "page", path: file }));
  }
}
