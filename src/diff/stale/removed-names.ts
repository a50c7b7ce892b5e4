import { alsoAt, quoted } from "../../checks/rule.js";
import { isSetting } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { Finding } from "../../findings/finding.js";
import { spellLike, wordsOf } from "../../names/spelling.js";
import { citeLine } from "../change.js";
import { hunkThatAdds, hunkThatRemoves } from "../hunks.js";
import type { Declared } from "./members.js";
import { idsIn, type Mention } from "./mentions.js";
import { productTexts } from "./product.js";
import { type Facts, mistake } from "./rule.js";

/** The change takes a declared name out of the product's code for good, and a page still gives it. */
export async function removedNames(facts: Facts): Promise<Finding[]> {
  const { members, listings } = facts;
  const removed = new Map<string, Declared>();
  for (const file of members.files) {
    const wanted = new Set([...members.idsOf(file).lost].filter((id) => listings.mentionsOf(id).length > 0));
    for (const declared of wanted.size > 0 ? await members.before(file) : []) {
      const { member, set } = declared;
      if (member.hidden && !/deprecated/.test(member.hidden)) continue;
      if (!set.isDeclared && !isSetting(member) && wordsOf(member.name).length < 2) continue;
      for (const id of [member.name, ...(member.aliases ?? [])].map(squash))
        if (wanted.has(id) && !removed.has(id)) removed.set(id, declared);
    }
  }
  for await (const text of productTexts(facts, [...removed.keys()])) for (const id of idsIn(text)) removed.delete(id);
  const findings: Finding[] = [];
  for (const [id, declared] of removed) {
    const successor = await successorOf(declared, facts);
    const own = listings.mentionsOf(id).filter((mention) => canMean(mention, declared));
    for (const onPage of groupBy(own, ({ page }) => page).values())
      if (!onPage.some(({ isOfThePast }) => isOfThePast)) findings.push(toFinding(onPage, declared, successor, facts));
  }
  return findings;
}

/** One word is meant only as it is spelled, and a sample's own variable is nobody's option. */
function canMean({ name, page }: Mention, { member }: Declared): boolean {
  if (wordsOf(member.name).length < 2 && name.replace(/^--/, "") !== member.name.replace(/^--/, "")) return false;
  return !new RegExp(String.raw`\b(const|let|var) +${name}\b`).test(page.text);
}

/** The one new member of the same set that stands where the removed one stood. */
async function successorOf({ file, set, member }: Declared, { members }: Facts): Promise<Declared | undefined> {
  const hunk = hunkThatRemoves(file.hunks, member.line);
  const known = new Set(set.members.map(({ name }) => name));
  const gone = set.members.filter(({ line }) => hunk && hunkThatRemoves([hunk], line));
  const added = (hunk?.added.length ? await members.after(file) : []).filter(
    (other) =>
      other.set.owner === set.owner &&
      other.member.kind === member.kind &&
      hunk &&
      hunkThatAdds([hunk], other.member.line),
  );
  const fresh = [...groupBy(added, (other) => other.member.name)].filter(([name]) => !known.has(name));
  const lostCount = gone.filter(({ name }) => !added.some((other) => other.member.name === name)).length;
  return fresh.length === 1 && lostCount === 1 ? fresh[0]?.[1][0] : undefined;
}

function toFinding(onPage: Mention[], old: Declared, successor: Declared | undefined, { change }: Facts): Finding {
  const [{ name, page, line }, ...rest] = onPage as [Mention, ...Mention[]];
  const { file, member } = successor ?? old;
  const spelled = successor && spellLike(member.name, [{ code: old.member.name, page: name }]);
  const to = spelled && spelled.prefix + spelled.name;
  const others = [...new Set(rest.map((other) => other.line))].filter((other) => other !== line);
  const what = to ? `replaces ${quoted(name)} with ${quoted(to)}` : `removes ${quoted(name)}`;
  return mistake({
    ...{ rule: "removed-entry", name, page, line },
    message: `This change ${what}, and the page still gives it.${alsoAt(others.map((other) => ({ line: other })))}`,
    cause: successor
      ? citeLine(change, file.path, file.text, member.line)
      : citeLine(change, file.oldPath, file.oldText, member.line),
    replacement: to ? { from: name, to } : undefined,
  });
}
