import { groupBy } from "../../common/collections.js";
import { type Key, keysIn, pathOf } from "./keys.js";
import type { CodeSet, Member } from "./set.js";
import { remarksAt, withdrawalIn } from "./withdrawal.js";

/** Keys under which a schema, an action or a plugin declares what it takes. */
const DECLARING = /^(properties|inputs|outputs|options|parameters)$/;
/** Files that give every setting its default. */
const DEFAULTS = /(^|\/)(values|[\w.-]*defaults?[\w.-]*|defaults\/main|reference)\.\w+$/;

/** The settings that a YAML, JSON, TOML or INI file declares. Other data is somebody's configuration, not a set. */
export function dataSets(path: string, text: string): CodeSet[] {
  const lines = text.split("\n");
  const keys = keysIn(text).filter(({ isCommentedOut }) => !isCommentedOut);
  const children = groupBy(keys, ({ parent }) => parent);
  const memberOf = (key: Key, name: string, value: string | undefined): Member => {
    const facts = children.get(key)?.filter((child) => !children.has(child) && child.value !== "false") ?? [];
    const code = facts.map(({ line }) => lines[line - 1]).join("\n");
    return { name, kind: "key", line: key.line, value, hidden: withdrawalIn(code, remarksAt(lines, key.line)) };
  };

  if (DEFAULTS.test(path)) {
    const leaves = keys.filter((key) => !children.has(key) && !isInList(key, lines));
    const flat = leaves.map((key) => memberOf(key, pathOf(key), quoted(key.value)));
    const nested = [...children].map(([parent, siblings]) => ({
      owner: parent?.name ?? "",
      isDeclared: true,
      members: siblings.map((key) => memberOf(key, key.name, quoted(key.value))),
    }));
    return [{ owner: "", isDeclared: true, members: flat }, ...nested];
  }
  return [...children].flatMap(([parent, siblings]) => {
    if (!parent || !DECLARING.test(parent.name) || !siblings.some((key) => children.has(key))) return [];
    const defaultOf = (key: Key): string | undefined =>
      quoted(children.get(key)?.find(({ name }) => name === "default")?.value);
    const owner = parent.name === "properties" ? (parent.parent?.name ?? "") : parent.name;
    return { owner, isDeclared: true, members: siblings.map((key) => memberOf(key, key.name, defaultOf(key))) };
  });
}

/** The keys of a list's items are a sample value. */
function isInList(key: Key, lines: string[]): boolean {
  const { parent } = key;
  if (!parent) return false;
  const first = lines.slice(parent.line, Math.min(key.line, parent.line + 50)).find((line) => /^\s*[^\s#]/.test(line));
  return /^\s*- /.test(first ?? "") || isInList(parent, lines);
}

/** YAML leaves the quotes off its strings. */
function quoted(value: string | undefined): string | undefined {
  return value && /^[A-Za-z./][^{}[\]$]*$/.test(value) && !/^(true|false|null)$/.test(value) ? `"${value}"` : value;
}
