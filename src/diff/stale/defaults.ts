import { quoted } from "../../checks/rule.js";
import type { Finding } from "../../findings/finding.js";
import { defaultIn, type StatedDefault } from "../../names/lists/entry.js";
import { MIN_ENTRIES } from "../../names/lists/index.js";
import { agree, readValue } from "../../names/values.js";
import { redact } from "../../repos/redact.js";
import { citeLine } from "../change.js";
import type { Page } from "../docs.js";
import { type Mention, mentionsOf } from "./mentions.js";
import { type NewValue, newValues, valuesBeside } from "./new-values.js";
import { type Facts, mistake } from "./rule.js";

const NOTHING = /^(null|nil|none|undefined|""|''|)$/i;
const SWITCH = /\b(enabled|disabled|on|off|true|false)\W{0,3} by default\b/i;
const LINES_BELOW = 5;
const COMMENT = /^\s*(#|\/\/|;)\s?/;

/** The change gives a name another value, and a page states the old one as its default. */
export async function changedDefaults(facts: Facts): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const value of await newValues(facts)) {
    for (const page of new Set(value.ids.flatMap((id) => [...facts.listings.pagesWith(id)]))) {
      const mentions = [...mentionsOf([page], new Set(value.ids)).values()].flat();
      const stated = [
        ...inLists(page, value, facts),
        ...mentions.flatMap((mention) => besideName(mention, () => hasOtherDefaults(page, value))),
      ];
      const old = stated.find(({ text }) => isSameValue(text, value.from));
      if (!old || stated.some(({ text }) => isSameValue(text, value.to))) continue;
      const change = `${quoted(value.from)} to ${quoted(value.to)}`;
      const to = value.to.replace(/^["']|["']$/g, "");
      const from = value.from.replace(/^["']|["']$/g, "");
      findings.push(
        mistake({
          ...{ rule: "wrong-default", name: old.name, page, line: old.line },
          message: redact(
            `This change takes the default of ${quoted(old.name)} from ${change}, and the page still gives ${quoted(old.text)}.`,
          ),
          cause: citeLine(facts.change, value.file.path, value.file.text, value.line),
          replacement:
            old.text.includes(from) && /^[\w./:-]+$/.test(to) && redact(to) === to ? { from, to } : undefined,
        }),
      );
    }
  }
  return findings;
}

type Stated = StatedDefault & { name: string };

/** An entry's default, or a value that has a line to itself right below the entry. */
function inLists(page: Page, { ids }: NewValue, { listings }: Facts): Stated[] {
  const entries = ids.flatMap((id) => listings.entriesOf(page).get(id) ?? []);
  return entries.flatMap(({ name, line, default: stated }) => {
    if (stated) return { ...stated, name };
    const below = page.text.split("\n").slice(line, line + LINES_BELOW);
    return below.flatMap((text, at) => {
      const value = /^[*+-] +`+([^`]+)`+$/.exec(text)?.[1];
      return value ? { text: value, line: line + at + 1, name } : [];
    });
  });
}

/** In the sentence that has the name, in the comment over a sample's key, or as its value in a sample of the defaults. */
function besideName(mention: Mention, showsDefaults: () => boolean): Stated[] {
  const { page, line, name, text, lead, isInSample } = mention;
  const lines = page.text.split("\n");
  const rest = text.slice(lead.length + name.length);
  if (!isInSample) {
    // What follows another name is said of that one.
    const own =
      `${rest} ${/[.|]\s*$/.test(rest) ? "" : (lines[line] ?? "")}`.split(/`[A-Za-z-]+[_A-Z-]\w+`|\s\|\s*$/)[0] ?? "";
    const stated = defaultIn([own], line) ?? { text: SWITCH.exec(own)?.[1] ?? "", line };
    return stated.text ? [{ text: stated.text, line: rest.includes(stated.text) ? line : line + 1, name }] : [];
  }
  let first = line;
  while (COMMENT.test(lines[first - 2] ?? "")) first--;
  const comments = lines.slice(first - 1, line).map((one) => one.replace(COMMENT, ""));
  const remarked = defaultIn(comments, first);
  if (remarked) return [{ ...remarked, name }];
  const fence = lines.slice(0, line).findLastIndex((one) => /^\s*(```|~~~)/.test(one));
  const introduction = lines.slice(Math.max(0, fence - 5), fence).join(" ");
  const value = valueIn(mention);
  const isTitled =
    /#+ defaults?\b|\bdefault (config\w*|settings|values|options)\b|\bdefaults are\b|\bdefaults?\W{0,6}$/i.test(
      introduction,
    );
  return value && (isTitled || showsDefaults()) ? [{ text: value, line, name }] : [];
}

function valueIn({ text, lead, name, isInSample }: Mention): string | undefined {
  const rest = isInSample ? text.slice(lead.length + name.length) : "";
  return /^["']?\s*[:=]\s*(.+?)[,;]?\s*(?:(?:#|\/\/).*)?$/.exec(rest)?.[1];
}

/** Whether a page's samples give nearly all of the name's neighbours the values that the code gives them. */
function hasOtherDefaults(page: Page, value: NewValue): boolean {
  const agreements = valuesBeside(value).flatMap(({ id, value: actual }) => {
    const shown = (mentionsOf([page], new Set([id])).get(id) ?? []).flatMap((mention) => valueIn(mention) ?? []);
    return shown.length > 0 ? shown.some((text) => isSameValue(text, actual)) : [];
  });
  return agreements.filter(Boolean).length >= Math.max(MIN_ENTRIES, agreements.length - 1);
}

function isSameValue(stated: string, source: string): boolean {
  const [said, actual] = [readValue(stated, true), readValue(source)];
  if (said && actual) return agree(said, actual) === true;
  const bare = (text: string): string => text.trim().replace(/^(["'])(.+)\1$/, "$2");
  return bare(stated) === bare(source) || (NOTHING.test(stated.trim()) && NOTHING.test(source));
}
