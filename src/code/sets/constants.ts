import { lineFinder } from "../../docs/lines.js";
import type { Member } from "./set.js";

const NAME = String.raw`[A-Z][A-Z\d]*_[A-Z\d_]+|\w*(?:[dD]efault|DEFAULT)\w+|\w+Default`;
const CONSTANT = new RegExp(
  String.raw`^[ \t]*(?:#define +(?<macro>${NAME}) +|(?:[\w<>]+ ){0,5}(?<name>${NAME})(?:(?: *: *[\w&' ]{1,40}| +[\w.]+)? *= *|: (?=[\d\x22'])))(?<rest>.{1,200})`,
  "gm",
);

/** serde takes a default only from a function. */
const DEFAULT_FUNCTION = /\bfn (?<name>default_\w+)\(\) -> [^{\n]+\{\s*(?<rest>[^{}\n;]{1,200}?)\s*\}/g;

/** The constants of a file in any language: names in capitals or with "default" in them, given a value on their own line. */
export function constantsIn(text: string): Member[] {
  const found = [...text.matchAll(CONSTANT), ...(text.includes("fn default_") ? text.matchAll(DEFAULT_FUNCTION) : [])];
  const lineAt = lineFinder(found.length > 0 ? text : "");
  return found.map(({ groups = {}, index }) => ({
    name: groups.name ?? groups.macro ?? "",
    kind: "constant",
    line: lineAt(index),
    value: (groups.rest ?? "").replace(/\s(?:\/\/|#|\/\*).*/, "").replace(/[;,]?\s*$/, ""),
  }));
}
