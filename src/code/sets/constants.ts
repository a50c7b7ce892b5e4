import { lineFinder } from "../../docs/lines.js";
import type { Member } from "./set.js";

const NAME = String.raw`[A-Z][A-Z\d]*_[A-Z\d_]+|\w*(?:[dD]efault|DEFAULT)\w+|\w+Default`;
const CONSTANT = new RegExp(
  String.raw`^[ \t]*(?:#define +(${NAME}) +|(?:[\w<>]+ ){0,5}(${NAME})(?: *: *[\w&' ]{1,40}| +[\w.]+)? *= *)(.{1,200})`,
  "gm",
);

/** The constants of a file in any language: names in capitals or with "default" in them, given a value on their own line. */
export function constantsIn(text: string): Member[] {
  const found = [...text.matchAll(CONSTANT)];
  const lineAt = lineFinder(found.length > 0 ? text : "");
  return found.map(({ 1: macro, 2: name = macro ?? "", 3: rest = "", index }) => ({
    name,
    kind: "constant",
    line: lineAt(index),
    value: rest.replace(/\s(?:\/\/|#|\/\*).*/, "").replace(/[;,]?\s*$/, ""),
  }));
}
