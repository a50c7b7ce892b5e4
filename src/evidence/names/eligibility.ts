import { isSetting, lineOf, type Name } from "./catalog.js";
import type { PageTopic } from "./page-topic.js";
import { isCarrier } from "./spelling.js";
import { isReference, type Treatment } from "./treatment.js";

const ABSTRACT_NAME = /^(Abstract|Base|I[A-Z][a-z])|(Base|Interface|Trait|Impl)$/;
const GETTER = /^(get|is|as|has)$/;

/**
 * Whether users are meant to know a name. Much is public only for the sake of other code, so it takes a second sign:
 * a doc comment, a port to another language, or a page that lists its siblings. `near` is as in `fitOf`.
 */
export function isEligible(topic: PageTopic, name: Name, treatment: Treatment, near: number): boolean {
  const { definition, isReachable, isOffered, isPorted } = name;
  const { family, isList, focus, coverage, covered } = treatment;
  const isWhole = isReference(treatment);
  const isDescribed = definition.about !== undefined;
  const isHelper = name.isHelper && !isPorted;
  // A page that only names the owner, as in a catalogue, promises none of its members.
  const isDetailed = isList || focus >= 0.65 || (covered.length > 0 && coverage > 0);
  if (definition.form === "read") return isWhole;
  if (!isReachable) return isWhole && definition.isKey === true;
  switch (family.kind) {
    case "flag":
    case "env":
      return true;
    case "option":
      if (definition.form === "positional") return isPorted;
      if (!isSetting(name, family)) return isList || (isDescribed && (isPorted || (focus >= 0.4 && coverage >= 0.2)));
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
      const isOwnerKnown = isList || focus >= 0.5 || topic.input.docs.pagesMentioning(family.owner).length > 0;
      return isDetailed && isOwnerKnown && isDescribed && !isHelper && (isPorted || !GETTER.test(name.words[0] ?? ""));
    }
  }
}

function isAbstract(name: Name): boolean {
  return ABSTRACT_NAME.test(name.definition.name) || /\b(abstract|interface|trait|type)\s/.test(lineOf(name));
}
