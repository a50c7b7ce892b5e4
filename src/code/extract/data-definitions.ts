import type { Definition } from "../unit.js";
import type { Entry } from "./data-entries.js";
import { isWithdrawnByComment, summaryOf } from "./doc-comments.js";
import type { SourceText } from "./source-text.js";

/** Keys that give a schema its structure and name nothing. */
export const SCHEMA_WORDS: ReadonlySet<string> = new Set([
  ...["properties", "items", "additionalProperties", "allOf", "anyOf", "oneOf", "$defs", "definitions"],
  ...["components", "schemas", "schema", "paths", "parameters", "requestBody", "content", "application/json"],
]);
const IS_SCHEMA = /^[ \t]*"?(?:properties|openapi|swagger)"?:/m;
/** Files that list settings for users to copy or override. */
const SETTINGS_FILE = /(^|[/._-])(values|defaults?|example|sample|reference)(\.[\w.]+)?$/;

interface Place {
  owner: string;
  /** The parent's key, unless the parent is itself a name. */
  keyword: string;
  isWithdrawn: boolean;
}

/** The options, values and endpoints of a JSON Schema, an OpenAPI description, an action or a file of defaults. */
export function dataDefinitions(path: string, source: SourceText, entries: Entry[]): Definition[] {
  const isSchema = IS_SCHEMA.test(source.text) || /(^|\/)action\.ya?ml$/.test(path);
  if (!isSchema && !SETTINGS_FILE.test(path)) return [];
  const definitions: Definition[] = [];

  const visit = (entry: Entry, { owner, keyword, isWithdrawn: inherited }: Place): void => {
    const description = isSchema
      ? textOf(source, entry, "description") || textOf(source, entry, "summary")
      : entry.comment;
    const isWithdrawn =
      inherited ||
      ["deprecated", "x-internal"].some((key) => textOf(source, entry, key) === "true") ||
      (entry.key !== "" && isWithdrawnByComment(description, false));
    const define = (name: string, role: Definition["role"]): void => {
      const about = summaryOf(description);
      const reference = /\w+$/.exec(textOf(source, entry, "$ref").slice(-200))?.[0];
      definitions.push({
        ...{
          name,
          role,
          owner: role === "function" ? "" : owner,
          line: entry.row + 1,
          isPublic: !isWithdrawn,
          isKey: true,
        },
        ...(isWithdrawn && { isWithdrawn }),
        ...(about && { about }),
        ...(reference && { uses: [reference] }),
      });
    };
    const named = isSchema ? nameInSchema(source, entry, keyword) : nameInSettings(entry);
    if (named) define(named.name, named.role);
    else if (isSchema && entry.key === "enum") for (const value of valuesOf(entry)) define(value, "value");
    if (isSchema && !named && /^(examples?|default|enum)$/.test(entry.key)) return;
    // The keys inside a list of settings are an example's, not the format's.
    if (!isSchema && entry.key === "") return;
    const isOwner = entry.key !== "" && (!isSchema || /^(\$defs|definitions|schemas)$/.test(keyword));
    const inner = named?.name ?? (isOwner ? entry.key : owner);
    for (const child of entry.children)
      visit(child, { owner: inner, keyword: named || isOwner ? "" : entry.key, isWithdrawn });
  };

  for (const entry of entries) visit(entry, { owner: "", keyword: "", isWithdrawn: false });
  return definitions;
}

type Named = Pick<Definition, "name" | "role"> | undefined;

function nameInSchema(source: SourceText, entry: Entry, keyword: string): Named {
  if (keyword === "paths" && entry.key.startsWith("/")) return { name: entry.key, role: "function" };
  if (/^(properties|inputs|outputs)$/.test(keyword) && entry.key) return { name: entry.key, role: "option" };
  const name = /^(query|header|cookie)$/.test(textOf(source, entry, "in")) ? textOf(source, entry, "name") : "";
  return name ? { name, role: "option" } : undefined;
}

function nameInSettings({ key, children }: Entry): Named {
  return key !== "" && children.every((child) => child.key === "") ? { name: key, role: "option" } : undefined;
}

/** The scalar under `key`, which may run over several lines. */
function textOf(source: SourceText, { children }: Entry, key: string): string {
  const child = children.find((each) => each.key === key && each.children.length === 0);
  if (!child) return "";
  const more = source.text.slice(source.startOf(child.row + 1), Math.min(child.end, child.start + 1000));
  return /^[|>]/.test(child.value) ? more : unquoted(child.value);
}

function valuesOf({ value, children }: Entry): string[] {
  const written = children.length > 0 ? children.map((child) => child.value) : value.replace(/[[\]]/g, "").split(",");
  return written.map(unquoted).filter((each) => /^[A-Za-z][\w./-]*$/.test(each) && !/^(null|true|false)$/.test(each));
}

function unquoted(value: string): string {
  return value.trim().replace(/^["']|["']?,?$/g, "");
}
