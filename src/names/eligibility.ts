import { extensionOf } from "../code/languages/index.js";
import { isSetting, lineOf, type Name } from "./catalog.js";
import type { PageTopic } from "./page-topic.js";
import { isCarrier, isGetter, isOutput } from "./spelling.js";
import { isReference, type Treatment } from "./treatment.js";

const ABSTRACT_NAME = /^(Abstract|Base|I[A-Z][a-z])|(Base|Interface|Trait|Impl)$/;

/**
 * Whether users are meant to know a name. Much is public only for the sake of other code, so it takes a second sign:
 * a doc comment, a port to another language, or a page that lists its siblings. `near` is as in `fitOf`.
 */
export function hasSecondSign(topic: PageTopic, name: Name, treatment: Treatment, near: number): boolean {
  const { definition, isReachable, isOffered, isPorted, isHelper } = name;
  const { family, isList, focus, coverage, covered } = treatment;
  const isWhole = isReference(treatment);
  const isDescribed = definition.about !== undefined;
  // A page that only names the owner, as in a catalogue, promises none of its members.
  const isDetailed = isList || focus >= 0.65 || (covered.length > 0 && coverage > 0);
  if (definition.form === "read") return isWhole;
  if (!isReachable) return isWhole && definition.isKey === true;
  if (!isForReaders(topic, name, treatment)) return false;
  const isOwnerKnown = (): boolean =>
    [family.owner, family.subject].some((id) => topic.input.docs.pagesMentioning(id).length > 0);
  switch (family.kind) {
    case "flag":
      // Docs with few of the flags leave them to `--help`. Without its dashes, the word may be a config key.
      return covered.filter(({ id }) => topic.flags.has(id)).length >= family.members.length / 3;
    case "env":
      return true;
    case "option":
      if (definition.form === "positional") return isPorted;
      if (!isSetting(name, family))
        return isWhole || (isDescribed && (isList || isPorted || (focus >= 0.4 && coverage >= 0.2)));
      // The parameters of a constructor that the docs never call.
      if (!isList && !family.isOwnerNamed && !isCarrier(family.owner) && !definition.isKey && !isOwnerKnown())
        return false;
      return (
        isDetailed && (!isHelper || isDescribed) && (isDescribed || isList || (family.isOwnerNamed && focus >= 0.7))
      );
    case "value":
      if (definition.form === "field")
        return isWhole && family.members.every((each) => each.definition.form === "field");
      return isList || (isDescribed && covered.length >= 3 && near >= 0.4);
    case "type":
      return isList && covered.length >= 3 && !isCarrier(definition.name) && !isAbstract(name);
    case "function":
      return !isHelper && (isOffered ? isDescribed || isList : isDescribed && isWhole);
    case "method": {
      if (isWhole) return !isHelper || isDescribed;
      return (
        isDetailed &&
        (isList || focus >= 0.5 || isOwnerKnown()) &&
        isDescribed &&
        !isHelper &&
        (isPorted || !isGetter(name.words))
      );
    }
  }
}

/** Whether users can name it, on the code's word alone. What belongs to an unmentioned owner waits for the owner. */
export function isPlainlyPublic(topic: PageTopic, name: Name, treatment: Treatment): boolean {
  const { family, focus, coverage } = treatment;
  const { definition, isReachable, isOffered, isHelper } = name;
  const { kind, owner, subject, isOwnerNamed } = family;
  if (!isReachable || definition.form === "positional" || definition.form === "read") return false;
  if (topic.input.text.includes("```") && !isForReaders(topic, name, treatment)) return false;
  if (kind === "type")
    return (
      !isCarrier(definition.name) &&
      !isOutput(definition.name) &&
      !isAbstract(name) &&
      /\b(class|struct)\b/.test(lineOf(name))
    );
  if (kind === "function") return isOffered || !isHelper;
  if (kind === "flag" || owner === "") return true;
  const isOwnerHere = topic.said.has(subject) || (!isOwnerNamed && (focus > 0 || coverage > 0));
  return isOwnerHere && !isHelper && !(kind === "value" && definition.form === "field");
}

/** Programs in Go and Rust export much that their users never see, whose names are like those of their settings. */
function isForReaders(topic: PageTopic, { definition, file }: Name, { family }: Treatment): boolean {
  const extension = extensionOf(file.path);
  if ((extension !== "go" && extension !== "rs") || definition.isKey || family.kind === "flag" || family.kind === "env")
    return true;
  return topic.isForProgrammers || topic.input.text.includes(`\`${family.owner || definition.name}\``);
}

function isAbstract(name: Name): boolean {
  return ABSTRACT_NAME.test(name.definition.name) || /\b(abstract|interface|trait|type)\s/.test(lineOf(name));
}
