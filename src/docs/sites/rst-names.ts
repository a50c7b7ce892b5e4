import { nearest } from "../../common/nearest.js";
import { normalName } from "../markup/sphinx.js";
import { OTHER, type Reader, type Target, unknown } from "./site.js";

/** Where a reference such as `` `name`_ `` leads: to a target of the page, or of a page that includes it. */
export function nameTarget(from: string, name: string, reader: Reader, whyMore?: string): Target {
  const wanted = normalName(name);
  const namesOf = (file: string): string[] =>
    reader.outlineOf(file)?.parts.flatMap((part) => [...part.names, ...part.labels]) ?? [];
  const isDefinedIn = (file: string): boolean => namesOf(file).some((one) => normalName(one) === wanted);
  if (isDefinedIn(from) || reader.hostsOf(from).some(isDefinedIn)) return OTHER;
  const outline = reader.outlineOf(from);
  const generated = outline?.parts
    .flatMap(({ elements }) => elements)
    .find((element) => element.name.startsWith("auto"));
  const why = whyMore ?? outline?.whyUnread ?? (generated && `the directive ${generated.name} may add targets`);
  return why ? unknown(why) : { kind: "missing", suggestion: nearest(name, namesOf(from)) };
}
