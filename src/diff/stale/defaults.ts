import { quoted } from "../../checks/rule.js";
import type { Finding } from "../../findings/finding.js";
import type { StatedDefault } from "../../names/lists/entry.js";
import { idOf } from "../../names/spelling.js";
import { agree, readValue } from "../../names/values.js";
import { redact } from "../../repos/redact.js";
import { citeLine } from "../change.js";
import type { Page } from "../docs.js";
import { mentionsOf } from "./mentions.js";
import { type NewValue, newValues, valuesBeside, valuesOn } from "./new-values.js";
import { productTexts } from "./product.js";
import { type Facts, mistake } from "./rule.js";
import { statedAt, valueAt } from "./stated.js";

const NOTHING = /^(null|nil|none|undefined|""|''|)$/i;
const MIN_AGREEING = 2;

type Stated = StatedDefault & { name: string };

/** The change gives a name another value, and a page states the old one as its default. */
export async function changedDefaults(facts: Facts): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const value of await newValues(facts))
    for (const page of new Set(value.ids.flatMap((id) => [...facts.listings.pagesWith(id)]))) {
      const stated = statedOn(page, value, facts);
      const old = stated.find(({ text }) => isSameValue(text, value.from));
      if (!old || stated.some(({ name, text }) => idOf(name) === idOf(old.name) && isSameValue(text, value.to)))
        continue;
      if (value.isDefault || !(await isGivenElsewhere(idOf(old.name), value, facts)))
        findings.push(toFinding(page, old, value, facts));
    }
  return findings;
}

function statedOn(page: Page, value: NewValue, { listings }: Facts): Stated[] {
  const entries = value.ids.flatMap((id) => listings.entriesOf(page).get(id) ?? []);
  const mentions = [...mentionsOf([page], new Set(value.ids)).values()].flat();
  const showsDefaults = (): boolean => hasOtherDefaults(page, value);
  return [
    ...entries.flatMap(({ name, default: stated }) => (stated ? { ...stated, name } : [])),
    ...mentions.flatMap((mention) => statedAt(mention, showsDefaults).map((one) => ({ ...one, name: mention.name }))),
  ];
}

/** Whether a page's samples give nearly all of the name's neighbours the values that the code gives them. */
function hasOtherDefaults(page: Page, value: NewValue): boolean {
  const agreements = valuesBeside(value).flatMap(({ id, value: actual }) => {
    const shown = (mentionsOf([page], new Set([id])).get(id) ?? []).flatMap((mention) => valueAt(mention) ?? []);
    return shown.length > 0 ? shown.some((text) => isSameValue(text, actual)) : [];
  });
  return agreements.filter(Boolean).length >= Math.max(MIN_AGREEING, agreements.length - 1);
}

/** Then that line may hold the default, and the changed one only what one caller passes. */
async function isGivenElsewhere(id: string, { from }: NewValue, facts: Facts): Promise<boolean> {
  for await (const text of productTexts(facts, [id])) {
    const given = text.split("\n").flatMap((line) => (line.includes(from) ? valuesOn(line) : []));
    if (given.some(({ ids, value }) => value === from && ids.includes(id))) return true;
  }
  return false;
}

function toFinding(page: Page, old: Stated, value: NewValue, { change }: Facts): Finding {
  const [from, to] = [value.from, value.to].map((text) => text.replace(/^["']|["']$/g, "")) as [string, string];
  const step = `from ${quoted(value.from)} to ${quoted(value.to)}`;
  return mistake({
    ...{ rule: "wrong-default", name: old.name, page, line: old.line },
    message: redact(
      `This change takes the default of ${quoted(old.name)} ${step}, and the page still gives ${quoted(old.text)}.`,
    ),
    cause: citeLine(change, value.file.path, value.file.text, value.line),
    replacement: old.text.includes(from) && /^[\w./:-]+$/.test(to) && redact(to) === to ? { from, to } : undefined,
  });
}

function isSameValue(stated: string, source: string): boolean {
  const [said, actual] = [readValue(stated, true), readValue(source)];
  if (said && actual) return agree(said, actual) === true;
  const bare = (text: string): string => text.replace(/["'\s]/g, "");
  return bare(stated) === bare(source) || (NOTHING.test(stated.trim()) && NOTHING.test(source));
}
