import { groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import type { Entry } from "./entry.js";
import type { Finding } from "./finding.js";
import { memberKeys } from "./identity.js";

/** A model's findings that say no more than that a name is missing. */
const OF_NAMES = ["gap-api", "gap-option"];

/** Rules may split and merge groups of names, above all after an upgrade. What was told once is no news in another group. */
export class Regrouping {
  /** The open entries of releases before tiers. Their rules, owners and spellings differ from today's. */
  readonly #stored: Map<string, { entry: Entry }[]>;
  readonly #reported = new Map<string, string>();

  constructor(known: Entry[], found: Finding[]) {
    const stored = known.filter((entry) => entry.tier === undefined && entry.status !== "resolved" && isOfNames(entry));
    const keyed = stored.flatMap((entry) =>
      entry.names.flatMap((name) => keysOf(entry, name).map((key) => ({ key, entry }))),
    );
    this.#stored = groupBy(keyed, ({ key }) => key);
    for (const finding of found.filter(isGroup))
      for (const key of [...memberKeys(finding), ...finding.names.flatMap((name) => keysOf(finding, name))])
        this.#reported.set(key, finding.id);
  }

  /** The entry that a finding continues: its `own`, or a copy of one that it was split from. It knows the names that others told. */
  entryFor(finding: Finding, own: Entry | undefined): Entry | undefined {
    if (!isGroup(finding)) return own;
    const holders = finding.names.map((name) =>
      keysOf(finding, name)
        .flatMap((key) => this.#stored.get(key) ?? [])
        .map(({ entry }) => entry),
    );
    const parent = own ?? holders.flat().find(({ dismissal }) => !dismissal) ?? holders.flat()[0];
    if (parent === undefined) return undefined;
    // One group's dismissal must not hide what is open in another.
    const told = finding.names.filter((_, at) => holders[at]?.some((holder) => holder.dismissal || !parent.dismissal));
    return { ...parent, id: finding.id, earlier_names: [...(parent.earlier_names ?? []), ...told] };
  }

  /** The id of a reported finding that has taken over from an unreported entry, if each of its names is in one. */
  heirOf(entry: Entry): string | undefined {
    if (!isOfNames(entry)) return undefined;
    const keys =
      entry.tier === undefined ? entry.names.map((name) => keysOf(entry, name)) : memberKeys(entry).map((key) => [key]);
    const heirs = keys.map((each) => each.map((key) => this.#reported.get(key)).find(Boolean));
    return heirs.every(Boolean) ? heirs[0] : undefined;
  }
}

function isOfNames({ origin, rule, owner, tier }: Finding): boolean {
  return origin === "model" ? OF_NAMES.includes(rule) : owner !== undefined && tier !== "wrong";
}

function isGroup(finding: Finding): boolean {
  return finding.origin === "rule" && finding.tier !== undefined && isOfNames(finding);
}

/** A name, with the page or the source that has it. */
function keysOf(finding: Finding, name: string): string[] {
  return [finding, ...finding.evidence].map(({ repo, path }) => `${repo}:${path}:${squash(name)}`);
}
