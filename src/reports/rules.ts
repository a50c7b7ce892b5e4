import { sentence } from "./shown.js";

const DESCRIPTIONS = new Map([
  ["undocumented-name", "Public names that the docs never mention."],
  ["documented-elsewhere", "Names that this page leaves out and another one mentions."],
  ["wrong-default", "A default in the docs that differs from the code."],
  ["removed-entry", "A listed option, flag or variable that the code no longer has."],
  ["broken-sample", "A sample that imports or passes what the package lacks."],
  ["gap-api", "An API that the docs do not cover."],
  ["gap-option", "An option that the docs do not cover."],
  ["gap-default", "A default that the docs do not state."],
  ["gap-constraint", "A constraint that the docs do not state."],
  ["gap-behaviour", "Behaviour that the docs do not describe."],
  ["contradiction", "The docs contradict the code."],
]);

/** What a rule's findings mean, in words that hold nothing from a repository. */
export function describeRule(rule: string): string {
  return DESCRIPTIONS.get(rule) ?? sentence(rule.replaceAll("-", " "));
}
