import { groupBy, sum } from "../../common/collections.js";
import { extensionOf } from "../../evidence/languages/index.js";
import type { Repo } from "../../workspace/workspace.js";
import type { Defined, Definitions } from "./definitions.js";
import type { Role } from "./roles.js";
import type { Subject } from "./subject.js";
import type { Hit, TextIndex } from "./text-index.js";
import { X } from "./weights.js";

export interface Chosen {
  repo: Repo;
  path: string;
  role: Role;
  /** The page's names that the file defines, squashed, the most telling first. */
  defines: string[];
}

interface Candidate extends Hit {
  defined: Defined;
  isCited: boolean;
  /** What each of the page's names that it defines is worth. */
  worths: [string, number][];
  defining: number;
  /** The same, were this the site's only page. */
  grounding: number;
}

/** The few files that a page is about, best first. None for a page that is not about the code. */
export async function chooseFiles(subject: Subject, index: TextIndex, definitions: Definitions): Promise<Chosen[]> {
  const byRole = groupBy(index.search(subject), ({ file }) => file.role);
  const candidates = await candidatesOf(subject, byRole.get("product") ?? [], definitions);
  weighDefinitions(subject, candidates, index);
  const product = bestProduct(candidates);
  const chosen = product.map(({ file, worths }) => ({
    ...file,
    defines: worths.flatMap(([id, worth]) => (worth >= X.telling ? id : [])),
  }));
  if (chosen.length === 0) return [];

  for (const [role, places] of [
    ["test", X.tests],
    ["sample", X.samples],
  ] as const) {
    const hits = (byRole.get(role) ?? []).filter(({ shared, naming }) => shared >= X.tshared || naming >= X.named);
    for (const { file } of best(hits, textScore(hits), places, X.tshare))
      if (await definitions.of(file.repo, file.path)) chosen.push({ ...file, defines: [] });
  }
  return chosen;
}

/** Only the files that read most like the page are parsed. */
async function candidatesOf(subject: Subject, hits: Hit[], definitions: Definitions): Promise<Candidate[]> {
  const isCited = ({ file: { path } }: Hit): boolean =>
    path.includes("/") && subject.citedPaths.some((cited) => cited === path || cited.endsWith(`/${path}`));
  const cited = hits.filter(isCited).slice(0, X.parsed);
  const sharing = best(hits, ({ shared }) => shared, X.parsed / 3, 0.01);
  const candidates: Candidate[] = [];
  for (const hit of new Set([...cited, ...best(hits, textScore(hits), X.parsed, 0), ...sharing])) {
    const defined = await definitions.of(hit.file.repo, hit.file.path);
    if (defined)
      candidates.push({ ...hit, defined, isCited: cited.includes(hit), worths: [], defining: 0, grounding: 0 });
  }
  return candidates;
}

function weighDefinitions({ names }: Subject, candidates: Candidate[], index: TextIndex): void {
  for (const [id, { care, weight, isCompound }] of names) {
    const definers = candidates.filter(({ defined }) => defined.has(id));
    // Many types have a `name` or a `close`, and the page means at most one of them.
    const telling = isCompound
      ? 1 / definers.length ** X.cdef
      : (X.simple * index.rarityOf(id)) / definers.length ** X.sdef;
    for (const definer of definers) {
      const sureness = telling * (definer.defined.get(id) ?? 0);
      definer.worths.push([id, weight * sureness]);
      definer.grounding += care * sureness;
    }
  }
  for (const candidate of candidates) {
    candidate.worths.sort(([, a], [, b]) => b - a);
    // Where no definitions are known, as in a language that we do not parse, having the names must do.
    candidate.defining =
      candidate.defined.size > 0 ? sum(candidate.worths, ([, worth]) => worth) : candidate.shared / 2;
  }
}

/** Takes the best file again and again. What a chosen file defines counts for less in the rest of its language. */
function bestProduct(candidates: Candidate[]): Candidate[] {
  const isAnchored = ({ defining, grounding, naming, isCited }: Candidate): boolean =>
    Math.max(defining, grounding) >= X.anchor || naming >= X.named || isCited;
  if (!candidates.some(isAnchored)) return [];
  const byText = textScore(candidates);
  const most = Math.max(X.most, ...candidates.map(({ defining }) => defining));
  const covered = new Set<string>();
  const inLanguage = ({ file }: Candidate, id: string): string => `${extensionOf(file.path)}/${id}`;
  const score = (one: Candidate): number => {
    const known = sum(one.worths, ([id, worth]) => (covered.has(inLanguage(one, id)) ? worth : 0));
    return byText(one) + X.def * ((one.defining - X.decay * known) / most) ** X.dpow + Number(one.isCited);
  };
  const left = new Set(candidates.filter((one) => isAnchored(one) || one.defining + one.shared >= X.tied));
  const chosen: Candidate[] = [];
  while (chosen.length < X.files) {
    const [next] = best([...left], score, 1, 0);
    if (!next || (chosen.length > 0 && score(next) < X.least)) break;
    chosen.push(next);
    left.delete(next);
    for (const [id] of next.worths) covered.add(inLanguage(next, id));
  }
  return chosen;
}

function textScore(hits: Hit[]): (hit: Hit) => number {
  const most = hits.reduce((highest, { likeness }) => Math.max(highest, likeness), 0);
  return ({ likeness, naming, echo }) => (likeness / most) ** X.lpow + X.naming * naming + X.echo * echo;
}

/** The top `count`, less those that score under `share` of the first. */
function best<Item>(items: Item[], scoreOf: (item: Item) => number, count: number, share: number): Item[] {
  const scored = items.map((item) => ({ item, score: scoreOf(item) })).sort((a, b) => b.score - a.score);
  const least = share * (scored[0]?.score ?? 0);
  return scored.slice(0, count).flatMap(({ item, score }) => (score > 0 && score >= least ? [item] : []));
}
