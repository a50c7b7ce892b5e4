import { languageOf } from "../code/languages/index.js";
import type { Definition, SourceFile, Unit } from "../code/unit.js";
import { cached, groupBy } from "../common/collections.js";
import type { Pace } from "../common/pace.js";
import { squash } from "../common/text.js";
import { coreOf, isBoilerplate, isCarrier, isOutput, spellingsOf, subjectOf, wordsOf } from "./spelling.js";
import { isShipped, type Surface } from "./surface.js";

export type Kind = "option" | "method" | "function" | "type" | "value" | "flag" | "env";

/** A public name, in one place that defines it. */
export interface Name {
  definition: Definition;
  file: SourceFile;
  unit: Unit;
  /** The top-level declaration that it is part of. */
  top: string;
  /** Squashed. */
  id: string;
  words: string[];
  spellings: string[];
  /** The same for all definitions of one thing: in several SDKs, in an interface and in its implementations. */
  concept: string;
  /** Its package exports it, or something exported hands it to users. */
  isReachable: boolean;
  /** Its package exports it by name or by intent, not only by failing to hide it. */
  isOffered: boolean;
  /** The code around it calls it, so it may be public only for that code's sake. */
  isHelper: boolean;
  /** SDKs in several languages have it, which no accident explains. */
  isPorted: boolean;
}

/** Names of one kind that one owner has in one file, in the file's order. */
export interface Family {
  kind: Kind;
  owner: string;
  subject: string;
  /** The owner is a function or an option, which users must name to use the members. */
  isOwnerNamed: boolean;
  members: Name[];
}

/** Flags that every program has, and variables that the system or a CI service defines. */
const AMBIENT =
  /^(--help|--version|HOME|PATH|PATHEXT|PWD|USER(NAME|PROFILE)?|SHELL|COMSPEC|TERM(_\w+)?|LANG|LC_\w+|TZ|TE?MP(DIR)?|(LOCAL)?APPDATA|XDG_\w+|CI(_\w+)?|RUNNER_\w+|NODE_\w+|OUT_DIR|CARGO_\w+|GITHUB_(?!TOKEN)\w+|GITLAB_CI)$|(^|_)TEST(S|ING)?(_|$)/;

/** The families of public names in each file. */
export async function catalogOf(
  files: Set<SourceFile>,
  surfaceOf: (repo: string) => Surface,
  pace: Pace,
): Promise<Map<SourceFile, Family[]>> {
  const product = [...files].filter(({ isTest, path }) => !isTest && isShipped(path));
  const withdrawn = new Set<string>();
  for (const { repo, units } of product)
    for (const { defines } of units)
      for (const definition of defines) if (definition.isWithdrawn) withdrawn.add(twinKey(repo, definition));

  const calls = new Map<string, Set<string>>();
  for (const file of product) {
    await pace();
    addCalls(
      file,
      cached(calls, sdkOf(file), () => new Set()),
    );
  }

  const catalog = new Map<SourceFile, Family[]>();
  for (const file of product) {
    await pace();
    catalog.set(file, familiesIn(file, surfaceOf(file.repo), withdrawn, calls.get(sdkOf(file))));
  }
  const families = [...catalog.values()].flat();
  reachThroughTypes(families.flatMap(({ members }) => members));
  hideUndeclared(families);
  const reachable = families.flatMap(({ members }) => members.filter(({ isReachable }) => isReachable));
  for (const twins of groupBy(reachable, ({ concept, id }) => `${concept} ${id}`).values()) compareSdks(twins);
  return catalog;
}

/** The line that defines it. */
export function lineOf({ unit, definition }: Name): string {
  return (unit.text.split("\n")[definition.line - unit.line] ?? definition.name).trim();
}

/** Users set it, as opposed to calling it or reading it from a result. */
export function isSetting({ definition }: Name, { kind, owner }: Family): boolean {
  if (kind !== "option") return kind === "value" || kind === "flag" || kind === "env";
  return definition.form !== "field" || isCarrier(owner) || (definition.isKey === true && !isOutput(owner));
}

function familiesIn(file: SourceFile, surface: Surface, withdrawn: Set<string>, calls?: Set<string>): Family[] {
  const placed = file.units.flatMap((unit) => unit.defines.map((definition) => ({ definition, unit })));
  const visible = placed.filter(
    ({ definition }) => definition.isPublic && !withdrawn.has(twinKey(file.repo, definition)),
  );
  if (visible.length === 0) return [];
  const byName = new Map(placed.toReversed().map(({ definition }) => [definition.name, definition]));
  const exported = surface.exportsOf(file.path);
  const offered = /\.pyi?$/.test(file.path) ? surface.offeredBy(file.path) : exported;

  const families = new Map<string, Family>();
  const seen = new Set<string>();
  for (const { definition, unit } of visible) {
    const { name, owner, role } = definition;
    const [id, kind] = [squash(name), kindOf(definition)];
    const isNoise =
      role === "env" || role === "flag"
        ? AMBIENT.test(name)
        : isBoilerplate(name) && !(definition.isKey && role === "option");
    // Constants are mostly plumbing, and overloads add nothing.
    if (
      isNoise ||
      /^_?internal/i.test(name) ||
      (role === "value" && owner === "" && !definition.isKey) ||
      seen.has(`${kind} ${owner} ${id}`)
    )
      continue;
    seen.add(`${kind} ${owner} ${id}`);
    const top = topOf(definition, byName);
    const isSetting = role === "flag" || role === "env";
    const isReachable = isSetting || exported === "all" || exported.has(top);
    const words = wordsOf(name);
    const subject = subjectOf(owner);
    const ownerRole = byName.get(owner)?.role;
    const isOwnerNamed = (ownerRole === "function" && kind !== "method") || ownerRole === "option";
    if (ownerRole === "value" && kind === "option") continue;
    cached(families, `${kind} ${owner}`, () => ({ kind, owner, subject, isOwnerNamed, members: [] })).members.push({
      definition,
      file,
      unit,
      top,
      id,
      words,
      isReachable,
      spellings: kind === "method" || kind === "option" || kind === "function" ? spellingsOf(words) : [id],
      concept: conceptOf(definition, kind, words),
      isHelper: role === "function" && calls?.has(name) === true,
      isPorted: false,
      isOffered: isReachable && (isSetting || offered === "all" || offered.has(top)),
    });
  }
  return [...families.values()];
}

/** What several SDKs have is a helper in all of them or in none. */
function compareSdks(twins: Name[]): void {
  const sdks = [...groupBy(twins, ({ file }) => sdkOf(file)).values()];
  if (sdks.length < 2) return;
  const isHelper = sdks.filter((names) => names.some((name) => name.isHelper)).length >= sdks.length / 2;
  for (const name of twins) Object.assign(name, { isPorted: true, isHelper });
}

function sdkOf({ path }: SourceFile): string {
  return languageOf(path)?.grammar.replace(/^(typescript|tsx)$/, "javascript") ?? "data";
}

/** Calls in comments and tests show how to use a name, and a wrapper of the same name only passes it on. */
function addCalls({ path, units }: SourceFile, calls: Set<string>): void {
  for (const { kind, text, symbol, defines } of units) {
    // A small class is one unit, in which a definition looks like a call.
    if (kind === "type") for (const [call] of text.matchAll(/(?<=\b(?:self|this)(?:\.|->))\w+(?=\()/g)) calls.add(call);
    if (kind !== "signature" && kind !== "branch" && kind !== "guard") continue;
    const code = text.replace(/"""[^"]*("""|$)|^[ \t]*(?:\/\/|\/?\*|#|>>>).*/gm, "");
    for (const call of code.match(path.endsWith(".rb") ? /\b\w{3,80}[?!]?/g : /\b\w{3,80}(?=\()/g) ?? [])
      if (!symbol.endsWith(call) && !defines.some(({ name }) => name === call)) calls.add(call);
  }
}

function kindOf({ name, role, owner, uses }: Definition): Kind {
  if (role !== "function" || owner === "") return role;
  // A builder's setters are the options of what it builds.
  const isSetter =
    /^(with|set)[_A-Z]/i.test(name) || uses?.includes("Self") || (owner.endsWith("Builder") && uses?.includes(owner));
  return isCarrier(owner) && isSetter ? "option" : "method";
}

/** A name of several words means one thing wherever it stands. One word does so only with its owner. */
function conceptOf({ owner, isKey }: Definition, kind: Kind, words: string[]): string {
  const core = kind === "method" || kind === "option" ? coreOf(words) : words;
  if (kind === "flag" || kind === "env") return `${kind} ${core.join("")}`;
  if (core.length > 1 || kind === "type" || kind === "function")
    return core.join("").replace(/ies$/, "y").replace(/s$/, "");
  return `${kind === "method" && !isKey ? wordsOf(owner).at(-1) : subjectOf(owner)}.${core.join("")}`;
}

/** `HttpClient.send` and `Client.send` are taken for twins, as an override seldom repeats a deprecation. */
function twinKey(repo: string, { name, owner, role }: Definition): string {
  return `${repo} ${role === "function" ? wordsOf(owner).at(-1) : subjectOf(owner)} ${squash(name)}`;
}

function topOf(definition: Definition, byName: Map<string, Definition>): string {
  let top = definition.owner || definition.name;
  for (let depth = 0; depth < 4; depth++) top = byName.get(top)?.owner || top;
  return top;
}

/** Where type declarations describe a class, what they leave out of it is not API. */
function hideUndeclared(families: Family[]): void {
  const endsIn = (ending: RegExp): Family[] =>
    families.filter(({ members: [first] }) => ending.test(first?.file.path ?? ""));
  const ownerOf = ({ members: [first], owner }: Family): string => `${first?.file.repo} ${owner}`;
  const declared = groupBy(endsIn(/\.d\.[cm]?ts$/), ownerOf);
  for (const family of endsIn(/\.[cm]?js$/)) {
    const twins = family.owner ? declared.get(ownerOf(family)) : undefined;
    if (!twins) continue;
    const ids = new Set(twins.flatMap(({ members }) => members.map(({ id }) => id)));
    for (const name of family.members) name.isReachable &&= ids.has(name.id);
  }
}

/** Users need not import a type to receive it from, or pass it to, something that they can reach. */
function reachThroughTypes(names: Name[]): void {
  const hidden = groupBy(
    names.filter(({ isReachable, file }) => !isReachable && /^(javascript|python)$/.test(sdkOf(file))),
    ({ file, definition }) => `${file.repo} ${sdkOf(file)} ${definition.owner}`,
  );
  const queue = names.filter(({ isReachable }) => isReachable);
  for (const { definition, file } of queue) {
    const keyOf = (owner: string): string => `${file.repo} ${sdkOf(file)} ${owner}`;
    const reached = (definition.uses ?? []).flatMap((type) => hidden.get(keyOf(type)) ?? []);
    for (const type of definition.uses ?? []) hidden.delete(keyOf(type));
    // With a method come its parameters.
    const parameters = definition.role === "function" ? hidden.get(keyOf(definition.name)) : undefined;
    for (const name of [...reached, ...(parameters?.filter((each) => each.file === file) ?? [])]) {
      if (!name.isReachable) queue.push(name);
      name.isReachable = true;
    }
  }
}
