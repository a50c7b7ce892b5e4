import { cached } from "../../common/collections.js";
import { dig, listAt, stringAt, stringsAt } from "../data.js";
import { isForeign, isPagePath } from "../pages.js";
import { folderOf, join, nameOf, type Tree, within } from "../tree.js";
import { ANY_STYLE, asciidocIds, type IdStyle, whyMoreIds } from "./asciidoc-ids.js";
import { menuEntries, menuPage } from "./menus.js";
import { fileTarget, firstFound } from "./routes.js";
import { type FoundSite, OTHER, type Site, type Target, unknown, valueLines } from "./site.js";

const RESOURCE_ID = /^(?:([^@:$]+)@)?(?:(?:([^@:$]+):)?([^@:$]*):)?(?:(\w+)\$)?([^@:$]+)$/;
const IN_MODULE = /^modules\/([^/]+)\/(?:(?:assets\/)?(pages|partials|examples|images|attachments)\/)?(.*)/;

/** One folder with an `antora.yml`. A component may be spread over several. */
interface Source {
  config: string;
  folder: string;
  name: string | undefined;
  version: string;
}

export function antoraSites(tree: Tree): FoundSite[] {
  const sources = tree.configs("antora.yml").map((config) => ({
    config,
    folder: folderOf(config),
    name: stringAt(tree.data(config), "name"),
    version: String(dig(tree.data(config), "version")),
  }));
  if (sources.length === 0) return [];
  const playbooks = tree.files
    .filter((file) => /(playbook|site)[\w.-]*\.ya?ml$/.test(nameOf(file)) && !isForeign(file))
    .map((file) => tree.data(file))
    .filter((playbook) => dig(playbook, "content", "sources"));
  return sources.map((source) => ({ config: source.config, open: () => antoraSite(tree, source, sources, playbooks) }));
}

function antoraSite(tree: Tree, own: Source, sources: Source[], playbooks: unknown[]): Site {
  const { config, folder } = own;
  const settings = tree.data(config);
  const placeOf = (file: string): string[] => IN_MODULE.exec(within(folder, file))?.slice(1) ?? [];
  const files = tree
    .under(join(folder, "modules"))
    .filter((file) => file.endsWith(".adoc") && placeOf(file)[1] !== "examples");
  const isPage = (file: string): boolean => placeOf(file)[1] === "pages" && !/\/_/.test(`/${placeOf(file)[2]}`);
  const hidden = files.filter((file) => placeOf(file)[1] === "pages" && !isPage(file));
  const menus = stringsAt(settings, "nav").map((file) => join(folder, file));
  const whyMore = dig(settings, "ext") === undefined ? undefined : "an extension may add files";
  const isWhole = playbooks.some((playbook) =>
    listAt(playbook, "content", "sources").every((source) => !stringAt(source, "url")?.includes(":")),
  );
  const aliases = new Map<Source, Set<string>>();

  const find = (from: string, id: string, usualFamily: string): Target => {
    const [ownModule = "ROOT", ownFamily, ownPath = ""] = placeOf(from);
    const [, version, component, named, family = usualFamily, written] = RESOURCE_ID.exec(id) ?? [];
    if (written === undefined) return { kind: "missing" };
    const parts = sources.filter(
      (source) =>
        source.name === (component ?? own.name) && (source.name !== own.name || source.version === own.version),
    );
    if (version !== undefined || parts.length === 0) return unknown("it is in another component or version");
    const module = named || (component === undefined ? ownModule : "ROOT");
    const path = written.startsWith("./") && ownFamily ? join(folderOf(ownPath), written) : written;
    const file = family === "page" && !/\.\w+$/.test(path) ? `${path}.adoc` : path;
    const [first, ...others] = parts.flatMap((source) =>
      ["", "assets"].map((inner) =>
        fileTarget(tree, join(source.folder, "modules", module, inner, `${family}s`), file),
      ),
    ) as [Target, ...Target[]];
    const target = firstFound(first, ...others);
    if (target.kind !== "missing") return target;
    if (parts.some((source) => cached(aliases, source, () => aliasesOf(tree, source)).has(`${module}:${file}`)))
      return OTHER;
    const hasModule = parts.some((source) => tree.isFolder(join(source.folder, "modules", module)));
    // A page that is one slip from a written one is not generated.
    const match = target.suggestion?.startsWith("..") ? undefined : target.suggestion;
    const isSlip = family === "page" && match !== undefined;
    const why =
      (isSlip ? undefined : whyMore) ?? (hasModule || isWhole ? undefined : "another repository may add that module");
    return why ? unknown(why) : { kind: "missing", suggestion: match && id.slice(0, -written.length) + match };
  };
  const attribute = (key: string, usual: string): string[] =>
    [settings, ...playbooks]
      .map((holder) => stringAt(holder, "asciidoc", "attributes", key)?.replace(/@$/, ""))
      .flatMap((value, at) => value ?? (at > 0 ? usual : []));
  const style: IdStyle =
    playbooks.length > 0
      ? { prefixes: attribute("idprefix", "_"), separators: attribute("idseparator", "_") }
      : ANY_STYLE;
  const startPages = [settings, ...playbooks.map((playbook) => dig(playbook, "site"))].map(
    (holder) => stringAt(holder, "start_page") ?? "index.adoc",
  );
  const starts = new Set(startPages.map((id) => dig(find(config, id, "page"), "path")));
  const listed = [...new Set([...menus, ...files.filter((file) => /(^|[/_-])nav[^/]*$/.test(file) && !isPage(file))])];

  return {
    generator: "Antora",
    config,
    content: folder,
    pages: files.filter(isPage),
    partials: files.filter((file) => !isPage(file)),
    withheld: new Map(hidden.map((file) => [file, "Antora hides a page whose path has a leading underscore."])),
    syntax: () => "asciidoc",
    includes: "asciidoc",
    whyMoreIncludes({ written }) {
      const others = sources.filter(({ name }) => name === own.name).length > 1;
      const module = /^([\w.-]+):/.exec(written)?.[1];
      const isElsewhere =
        others || (module !== undefined && !isWhole && !tree.isFolder(join(folder, "modules", module)));
      return whyMore ?? (isElsewhere ? "another part of the component may have it" : undefined);
    },
    resolve(from, url, kind) {
      if (kind === "doc") return find(from, url, "page");
      if (kind === "image" && !url.startsWith("/")) return find(from, url, "image");
      if (url.endsWith(".adoc"))
        return { kind: "missing", hint: "Antora leaves a `link:` as it is; a page needs `xref:`." };
      if (isPagePath(url) && !/^\/|_attachments\//.test(url))
        return { kind: "missing", hint: "Antora publishes no such file." };
      const page = /^[^/].*\.html$/.test(url)
        ? fileTarget(tree, folderOf(from), url.replace(/html$/, "adoc"))
        : undefined;
      return page?.kind === "page" ? page : unknown("it depends on where the site is published");
    },
    anchors: (outline) => asciidocIds(outline, style),
    whyMoreAnchors: (part) => whyMoreIds(part, tree.text(part.path)),
    menus,
    navigation: [
      ...menus.flatMap((file) =>
        menuEntries(tree, menuPage(tree, file, "asciidoc"), (path, { kind }) =>
          kind === "doc" && !path.includes("{") ? find(file, path, "page") : OTHER,
        ),
      ),
      ...stringsAt(settings, "nav").flatMap((written) => {
        const target = whyMore ? OTHER : fileTarget(tree, folder, written);
        return target.kind === "missing"
          ? { groups: [], written, file: config, line: valueLines(tree.text(config))(written), target }
          : [];
      }),
    ],
    entryPages:
      whyMore || menus.length === 0 || menus.some((file) => /xref:[^[]*\{/.test(tree.text(file)))
        ? { why: "the navigation is generated, or is in another repository" }
        : [...listed, ...files.filter((file) => starts.has(file) || nameOf(file) === "index.adoc")],
  };
}

/** The former names of a source's pages, as `module:path`. */
function aliasesOf(tree: Tree, { folder }: Source): Set<string> {
  const ids = tree.under(join(folder, "modules")).flatMap((file) => {
    const [, ownModule, , ownPath = ""] = IN_MODULE.exec(within(folder, file)) ?? [];
    const list = file.endsWith(".adoc") ? /^:page-aliases:((?:.*\\\n)*.*)/m.exec(tree.text(file))?.[1] : undefined;
    return (list?.match(/[^\s,\\]+/g) ?? []).map((alias) => {
      const [, , component, module, , path = ""] = RESOURCE_ID.exec(alias) ?? [];
      const file = path.startsWith("./") ? join(folderOf(ownPath), path) : path;
      return `${module || (component ? "ROOT" : ownModule)}:${file.replace(/(\.adoc)?$/, ".adoc")}`;
    });
  });
  return new Set(ids);
}
