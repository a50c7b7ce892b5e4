import { createRequire } from "node:module";
import { codeOf, messageOf } from "../common/errors.js";
import { checkYaml, loadYaml } from "./yaml.js";

export type DataFormat = "json" | "yaml" | "toml";
export type Table = Record<string, unknown>;

/** `line` counts from 1 within the text. */
export interface SyntaxProblem {
  line: number;
  message: string;
  /** Only to be relied on for JSON. */
  offset?: number;
}

type ParsedData = { value: unknown; problem?: undefined } | { value?: undefined; problem: SyntaxProblem };

export function parseData(format: DataFormat, text: string, yamlOptions?: Parameters<typeof loadYaml>[1]): ParsedData {
  try {
    if (format === "json") return { value: JSON.parse(text) };
    if (format === "yaml") return { value: loadYaml(text, yamlOptions) };
    // Loaded on first use, as start-up time counts.
    const toml = createRequire(import.meta.url)("smol-toml") as typeof import("smol-toml");
    return { value: toml.parse(text) };
  } catch (error) {
    return { problem: problemOf(error, text) };
  }
}

/** The first fault of a YAML stream, which may repeat keys to show alternatives. */
export function yamlProblem(text: string): SyntaxProblem | undefined {
  try {
    checkYaml(text);
    return undefined;
  } catch (error) {
    return problemOf(error, text);
  }
}

function problemOf(error: unknown, text: string): SyntaxProblem {
  // A parser that is not installed is no fault of the text.
  if (codeOf(error) === "MODULE_NOT_FOUND") throw error;
  const [first = ""] = messageOf(error).split("\n");
  const { line, mark, reason } = error as { line?: number; mark?: { line: number }; reason?: string };
  if (reason) return { line: (mark?.line ?? 0) + 1, message: reason };
  const offset = jsonOffset(messageOf(error), text);
  return {
    line: line ?? text.slice(0, offset).split("\n").length,
    offset,
    // The rest gives a place within the text, or quotes it.
    message: first.replace(/^Invalid TOML document: |( in JSON)? at position \d.*|, (\.\.\.)?".*/g, ""),
  };
}

/** V8 gives a position, or else quotes the text from ten characters before it. */
function jsonOffset(message: string, text: string): number {
  const position = / at position (\d+)/.exec(message)?.[1];
  if (position !== undefined) return Number(position);
  const [, token = "", isCut, excerpt = ""] = /^Unexpected token '(.+?)', (\.\.\.)?"([\s\S]*)"/.exec(message) ?? [];
  return isCut ? text.indexOf(excerpt) + 10 : token ? Math.max(0, text.indexOf(token)) : text.length;
}

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The value at a path of keys; undefined wherever the data has another shape. */
export function dig(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((at, key) => (isTable(at) && Object.hasOwn(at, key) ? at[key] : undefined), value);
}

export function stringAt(value: unknown, ...keys: string[]): string | undefined {
  const found = dig(value, ...keys);
  return typeof found === "string" ? found : undefined;
}

/** A list as it is, a single value as a list of one, and nothing as an empty list. */
export function listAt(value: unknown, ...keys: string[]): unknown[] {
  const found = dig(value, ...keys);
  return Array.isArray(found) ? found : found === undefined || found === null ? [] : [found];
}

export function stringsAt(value: unknown, ...keys: string[]): string[] {
  return listAt(value, ...keys).filter((item) => typeof item === "string");
}

export function entriesAt(value: unknown, ...keys: string[]): [string, unknown][] {
  const found = dig(value, ...keys);
  return isTable(found) ? Object.entries(found) : [];
}

/** Every string under `key`, at any depth. */
export function stringsUnder(value: unknown, key: string, seen = new Set<unknown>()): string[] {
  if (typeof value !== "object" || value === null || seen.has(value)) return [];
  seen.add(value);
  return Object.entries(value).flatMap(([name, inner]) =>
    name === key && typeof inner === "string" ? [inner] : stringsUnder(inner, key, seen),
  );
}
