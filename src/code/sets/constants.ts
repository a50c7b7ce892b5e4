import { lineFinder } from "../../docs/lines.js";
import type { Member } from "./set.js";

const NAME = String.raw`[A-Z][A-Z\d]*_[A-Z\d_]+|\w*(?:[dD]efault|DEFAULT)\w+|\w+Default`;
const CONSTANT = patternOf(NAME);

/** The values that a file defines a constant as. serde takes a default only from a function, so those count too. */
export function valuesOfConstant(name: string, text: string): string[] {
  return [...text.matchAll(patternOf(name))].map(({ groups }) => expressionOf(groups));
}

/** The constants of a file in any language: names in capitals or with "default" in them, given a value on their own line. */
export function constantsIn(text: string): Member[] {
  const found = [...text.matchAll(CONSTANT)];
  const lineAt = lineFinder(found.length > 0 ? text : "");
  return found.map(({ groups = {}, index }) => ({
    name: groups.name ?? groups.macro ?? groups.function ?? "",
    kind: "constant",
    line: lineAt(index),
    value: expressionOf(groups),
  }));
}

function patternOf(name: string): RegExp {
  const assigned = String.raw`(?<name>${name})(?:(?: *: *[\w&' ]{1,40}| +[\w.]+| \{ get; \w+; \})? *= *|: (?=[\d"']))`;
  const returned = String.raw`fn (?<function>${name})\(\) -> [^{\n]+\{\s*(?<result>[^{}\n;]{1,200}?)\s*\}`;
  return new RegExp(
    String.raw`^[ \t]*(?:(?:#define +(?<macro>${name}) +|(?:[\w<>?]+ ){0,5}${assigned})(?<rest>.{1,200})|(?:[\w()]+ ){0,2}${returned})`,
    "gm",
  );
}

function expressionOf({ rest, result }: Record<string, string> = {}): string {
  return (rest ?? result ?? "").replace(/\s(?:\/\/|#|\/\*).*/, "").replace(/[;,]?\s*$/, "");
}
