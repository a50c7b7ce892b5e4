import { cached, groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { type Declaration, declarationsIn } from "../extract/declarations.js";
import { SourceText } from "../extract/source-text.js";
import { Syntax } from "../extract/syntax.js";
import type { Language } from "../languages/language.js";
import { parse } from "../parser.js";
import { aliasesIn } from "./literal-sets.js";
import type { CodeSet, Kind, Member } from "./set.js";
import { parameterDoc, withdrawalIn } from "./withdrawal.js";

const CONSTRUCTORS = new Set(["constructor", "__init__", "initialize", "__construct"]);
const CARRIER = /(Options|Opts|Config|Configuration|Settings|Params|Parameters|Args|Props|Properties)(Base)?$/;
const SETTER = /^(?:set|with)_?(?=[A-Z]|(?<=_))/i;
/** In an attribute or a struct tag: `default_value = "a"`, `default:"a"`, `[DefaultValue(1)]`. */
const ANNOTATED_DEFAULT =
  /\b(?:default_value(?:_t)? *= *|(?:env)?[dD]efault:|DefaultValue\(|defaultValue *= *)("[^"]*"|[\w.-]+)/;
const INITIALIZER = /^[^=]*?(?:\{[^{}=]*\}\s*)?=(?!>)\s*([\s\S]*?)[\s;,]*(?:(?:\/\/|#) .*)?$/;

/** The sets that a grammar shows: the members of each type, the parameters of each function, and the file's top level. */
export async function declaredSets(language: Language, text: string): Promise<CodeSet[]> {
  const tree = await parse(language, text);
  if (!tree) return [];
  try {
    const source = new SourceText(text);
    const declarations = declarationsIn(new Syntax(language, source), tree.rootNode);
    const exported = language.exports?.(text);
    const memberOf = (declaration: Declaration): Member => {
      const key = language.keyOf?.(declaration);
      const isPublic = key === undefined ? language.isPublic(declaration, exported) : key !== "-";
      const member = describe(declaration, key === "-" ? undefined : key, source.rowAt(declaration.at) + 1);
      return isPublic ? member : { ...member, hidden: "is not public" };
    };
    const holders = new Map<string | Declaration, Declaration[]>();
    for (const declaration of declarations) {
      if (declaration.role === "scope" || declaration.role === "namespace" || isConstructor(declaration)) continue;
      const { parent, role } = declaration;
      // The methods of a type may stand in several blocks, while each overload has parameters of its own.
      const isOwn = parent && parent.role !== "scope" && parent.role !== "namespace" && role !== "function";
      const holder = isOwn && parent.role !== "type" ? parent : ownerOf(declaration);
      cached(holders, holder, () => []).push(declaration);
    }
    return [...holders.values()].flatMap((siblings) => {
      const { parent } = siblings[0] as Declaration;
      const owner = ownerOf(siblings[0] as Declaration);
      const members = siblings.map(memberOf);
      // An object in a variable is a value like any other, unless it is a schema.
      const isDeclared = parent?.role !== "constant" || members.some(({ kind }) => kind === "key");
      const isOpen = parent?.role === "function" && /\*\*\w/.test(parent.suffix);
      const properties = propertiesOf(members, siblings);
      return [
        { owner, isDeclared, isOpen, members: withoutOverloads(members) },
        ...(properties.length > 1 ? [{ owner, isDeclared, members: properties }] : []),
      ];
    });
  } finally {
    tree.delete();
  }
}

function describe(declaration: Declaration, key: string | undefined, line: number): Member {
  const { name, role, prefix, suffix, parent } = declaration;
  const holdsValue = role !== "function" && role !== "type";
  const trailer = holdsValue && !/\{\s*\n/.test(suffix) ? suffix : "";
  const doc = declaration.doc || (holdsValue ? parameterDoc(`${parent?.doc}\n${parent?.parent?.doc}`, name) : "");
  const isOverride =
    /@Override\b|\boverride\s/.test(prefix) || (parent?.role === "scope" && /\bfor\s/.test(parent.prefix));
  const initial = INITIALIZER.exec(trailer)?.[1];
  return {
    name: key ?? name,
    kind: kindOf(declaration, key),
    line,
    aliases: [
      ...aliasesIn(prefix + trailer),
      ...(key ? (trailer.match(/(?<=\b(?:flag|env|long):")[\w.-]+/g) ?? []) : []),
    ],
    value:
      ANNOTATED_DEFAULT.exec(prefix + trailer)?.[1] ?? /\bdefault ?[=(] ?([^,()]+)/.exec(initial ?? "")?.[1] ?? initial,
    hidden: isOverride ? "is inherited" : withdrawalIn(prefix + trailer, doc),
    traits: [
      ...(doc ? ["commented"] : []),
      ...(/\bstatic\s|@(static|class)method/.test(prefix) ? [] : ["not static"]),
      ...(/\b(internal|private) set\b|\{ get; \}|^\s*=>/.test(trailer) ? [] : ["writable"]),
    ],
    types: holdsValue ? typesIn(`${prefix.slice(prefix.lastIndexOf("\n") + 1)} ${trailer}`) : [],
  };
}

/** What setters set, under the name and with the initial value of the field behind each. */
function propertiesOf(members: Member[], declarations: Declaration[]): Member[] {
  const isField = (at: number): boolean => declarations[at]?.role === "field";
  const fields = new Map(members.flatMap((member, at) => (isField(at) ? [[squash(member.name), member]] : [])));
  const byName = groupBy(members, ({ name }) => squash(name.replace(SETTER, "").replace(/^(get|is)(?=[A-Z])/, "")));
  return [...byName]
    .flatMap(([id, twins]): Member[] => {
      const setter = twins.find(({ name, kind }) => kind === "method" && SETTER.test(name));
      if (!setter) return twins.filter(({ kind }) => kind === "key").slice(0, 1);
      const field = fields.get(id) ?? {
        ...setter,
        name: setter.name.replace(SETTER, "").replace(/^./, (c) => c.toLowerCase()),
      };
      const hidden = setter.hidden ?? twins.find(({ hidden }) => hidden?.startsWith("is deprecated"))?.hidden;
      return [{ ...field, kind: "option", hidden, traits: [] }];
    })
    .filter((_, __, all) => all.some(({ kind }) => kind === "option"));
}

/** A name is public when one of its declarations is. */
function withoutOverloads(members: Member[]): Member[] {
  return [...groupBy(members, ({ name }) => name).values()].map(
    (twins) => twins.find(({ hidden }) => !hidden) ?? (twins[0] as Member),
  );
}

function kindOf(declaration: Declaration, key: string | undefined): Kind {
  const { role, parent } = declaration;
  if (role === "member") return "value";
  if (key !== undefined) return key.startsWith("--") ? "flag" : "key";
  if (role === "type") return "type";
  if (role === "function") return ownerOf(declaration) ? "method" : "function";
  if (role === "constant") return "constant";
  const isOption = role === "parameter" || parent?.role === "function" || CARRIER.test(ownerOf(declaration));
  return isOption ? "option" : "field";
}

function isConstructor({ name, role, parent, receiver }: Declaration): boolean {
  const type = receiver || (parent?.role === "type" ? parent.name : "");
  return role === "function" && (CONSTRUCTORS.has(name) || name === type);
}

function ownerOf({ receiver, parent }: Declaration): string {
  if (receiver || !parent || parent.role === "namespace") return receiver;
  // The keys of an options parameter belong to the function, and a constructor's parameters to its class.
  const isPassedOver = parent.role === "parameter" || isConstructor(parent);
  return isPassedOver ? ownerOf(parent) : parent.name === "exports" ? "" : parent.name;
}

function typesIn(head: string): string[] {
  return [...new Set(head.replace(/`[^`]*`|\/\/.*|=.*/g, "").match(/\b[A-Z]\w+/g))];
}
