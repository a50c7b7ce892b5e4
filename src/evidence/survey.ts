import { cached } from "../common/collections.js";
import { digest } from "../common/hash.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import type { Note } from "../workspace/runs.js";
import type { Bundle } from "./bundle.js";
import type { Context } from "./context.js";
import { redact } from "./extract/index.js";
import { gatherFacts } from "./facts.js";
import { compactPage, contentDigest } from "./layout.js";
import type { PageMemory } from "./memory.js";
import type { NameGroup } from "./names/index.js";
import { idOf, type Placed } from "./packer.js";
import { type Fact, type PlanOptions, type Proposal, planReview, type ReviewPlan } from "./plan.js";
import type { Profile } from "./profile.js";
import { type Entry, rank } from "./rank.js";
import type { ParsedFile } from "./sources.js";
import { type Topic, topicOf } from "./topic.js";

export interface PageSurvey {
  page: Page;
  /** Why the page cannot be read. */
  problem?: string;
  /** Sources that are missing or were skipped. Pages that share a source repeat its notes. */
  notes: Note[];
  /** Changes exactly when the page's text or a unit relevant to it does. */
  fingerprint: string;
  names: NameGroup[];
  plan(memory: PageMemory | undefined, options: PlanOptions): Promise<ReviewPlan>;
}

/** What is worth keeping on disk. A fact is a list of positions among the units of the page's files. */
interface Ranking {
  fingerprint: string;
  facts: number[][];
  watched: string[];
}

export async function surveyPage(
  context: Context,
  manifest: Manifest,
  page: Page,
  names: NameGroup[],
  signal?: AbortSignal,
): Promise<PageSurvey> {
  const read = context.page(manifest.docsRepo, page.path);
  if ("problem" in read) return unreadable(page, read.problem);
  const { files: mapped, notes } = await context.sources.mappedTo(manifest, page, signal);
  const text = redact(read.text);
  const sharedKeywords = [...manifest.keywords, ...page.sources.flatMap(({ keywords }) => keywords)];
  const hints = { title: page.title, path: page.path, keywords: page.keywords, sharedKeywords };
  const topic = topicOf(text, hints, context.lexicon);
  const discovered = manifest.discover ? await discoverFiles(context, manifest, topic, mapped, signal) : [];
  const files = [
    ...mapped.map((file) => ({ file, discovered: false })),
    ...discovered.map((file) => ({ file, discovered: true })),
  ];
  const input = [
    "ranking",
    read.digest,
    hints,
    mapped.length,
    files.map(({ file }) => [file.repo, file.path, file.digest]),
  ];
  const ranking = await context.cache.remember(input, async (): Promise<Ranking> => {
    const pool: Entry[] = [];
    for (const { file, discovered } of files) {
      await context.pace();
      const profiles = context.profiles.of(file);
      for (const [index, unit] of file.units.entries())
        pool.push({ unit, file, discovered, profile: profiles[index] as Profile, position: pool.length });
    }
    const { relevant, watched } = rank(pool, topic);
    await context.pace();
    const hashes = [...new Set([...watched].map(({ unit }) => unit.hash))].sort();
    return {
      fingerprint: digest([contentDigest(text), ...hashes].join()),
      watched: hashes.map((hash) => idOf({ hash })),
      facts: gatherFacts(relevant).map((fact) => fact.map(({ position }) => position)),
    };
  });

  if (ranking.facts.length === 0) {
    notes.push({
      message: `No source bears on ${page.path}, so there is nothing to judge it by. Map its sources in the manifest.`,
    });
  }
  const plan: PageSurvey["plan"] = async (memory, options) => {
    await context.pace();
    const pool = files.flatMap(({ file, discovered }) => file.units.map((unit) => ({ unit, file, discovered })));
    const material = {
      frame: frameOf(manifest, page, compactPage(text)),
      fingerprint: ranking.fingerprint,
      facts: ranking.facts.map((positions) => positions.map((position) => pool[position] as Placed) as Fact),
      watched: new Set(ranking.watched),
      proposals: proposalsOf(names, pool),
      budget: context.workspace.config.evidence.bundle_kb * 1000,
      lexicon: context.lexicon,
    };
    return planReview(material, memory, options);
  };
  return { page, notes, fingerprint: ranking.fingerprint, names, plan };
}

async function discoverFiles(
  context: Context,
  manifest: Manifest,
  topic: Topic,
  mapped: ParsedFile[],
  signal?: AbortSignal,
): Promise<ParsedFile[]> {
  const repos = manifest.sources.length > 0 ? manifest.sources.map(({ repo }) => repo) : [manifest.docsRepo];
  const taken = new Set(mapped.map(({ repo, path }) => `${repo}/${path}`));
  const files: ParsedFile[] = [];
  for (const repo of new Set(repos)) {
    for (const path of await context.discovery.find(repo, topic.names, (path) => taken.has(`${repo.name}/${path}`))) {
      signal?.throwIfAborted();
      const file = await context.sources.parse(repo, path);
      if (!("skipped" in file || file.isTest)) files.push(file);
    }
  }
  return files;
}

function frameOf({ area, audience, excludeTopics }: Manifest, { id, title, path }: Page, text: string): Bundle {
  return {
    area,
    ...(audience && { audience }),
    ...(excludeTopics.length > 0 && { exclude_topics: excludeTopics }),
    page: { id, title, path, text },
    candidates: [],
    evidence: [],
  };
}

function proposalsOf(groups: NameGroup[], pool: Placed[]): Proposal[] {
  const wanted = new Set(groups.flatMap(({ units }) => units));
  const byHash = new Map<string, Placed>();
  for (const placed of pool) if (wanted.has(placed.unit.hash)) cached(byHash, placed.unit.hash, () => placed);
  return groups.flatMap(({ key, owner, names, units }) => {
    const proof = [...new Set(units)].flatMap((hash) => byHash.get(hash) ?? []);
    const candidate = { id: key, owner, names, units: proof.map(({ unit }) => idOf(unit)) };
    return proof.length > 0 ? [{ candidate, proof }] : [];
  });
}

function unreadable(page: Page, problem: string): PageSurvey {
  const fingerprint = digest(problem);
  const plan: PageSurvey["plan"] = async (memory) => ({
    bundles: [],
    needsReview: false,
    memory: { shown: [], known: "", sections: "", judged: "", ...memory, fingerprint },
    coverage: { relevant: 0, fitted: 0, reviewed: 0 },
  });
  return { page, problem, notes: [], fingerprint, names: [], plan };
}
