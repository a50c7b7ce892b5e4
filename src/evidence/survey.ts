import { idOf } from "../code/unit.js";
import { UsageError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { lazy } from "../common/sharing.js";
import { jsonBytes } from "../common/text.js";
import type { NameGroup } from "../names/index.js";
import { redact } from "../repos/redact.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import type { Note } from "../workspace/runs.js";
import type { Bundle } from "./bundle.js";
import type { Context } from "./context.js";
import { gatherFacts } from "./facts.js";
import type { Fact, Proposal } from "./fill.js";
import { compactPage, contentDigest } from "./layout.js";
import type { PageMemory } from "./memory.js";
import { type PlanOptions, planReview, type ReviewPlan } from "./plan.js";
import { Pool } from "./pool.js";
import { rank } from "./rank.js";
import type { ParsedFile } from "./sources.js";
import { type Topic, topicOf } from "./topic.js";

export interface PageSurvey {
  page: Page;
  /** Why the page cannot be read. */
  problem?: string;
  /** Sources that are missing or were skipped. Pages that share a source repeat its notes. */
  notes: Note[];
  /** Changes exactly when the page's text or one of its watched units does: see `rank`. */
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
  const budget = context.workspace.config.evidence.bundle_kb * 1000;
  if (jsonBytes(frameOf(manifest, page, "")) > budget / 2) {
    throw new UsageError(
      `In ${manifest.file}, audience, exclude_topics and the title of "${page.id}" take over half of a bundle. Shorten them, or raise [evidence] bundle_kb.`,
    );
  }
  const { files: mapped, notes } = await context.sources.mappedTo(manifest, page, signal);
  const text = redact(read.text);
  const sharedKeywords = [...manifest.keywords, ...page.sources.flatMap(({ keywords }) => keywords)];
  const hints = { title: page.title, path: page.path, keywords: page.keywords, sharedKeywords };
  const topic = lazy(() => topicOf(text, hints, context.lexicon));
  const subject = digest(JSON.stringify([read.digest, hints]), 32);
  const discovered = manifest.discover
    ? await discoverFiles(context, manifest, { subject, topic }, mapped, signal)
    : [];
  const pool = new Pool(mapped, await context.sources.ownOf(manifest, mapped), discovered);
  const ranking = await context.cache.remember(["ranking", subject, pool.identity], async (): Promise<Ranking> => {
    const entries = await pool.entries(context.profiles, context.pace);
    const { relevant, watched } = rank(entries, topic(), context.lexicon);
    await context.pace();
    const hashes = [...new Set(watched.map(({ unit }) => unit.hash))].sort();
    return {
      fingerprint: digest([contentDigest(text), ...hashes].join()),
      watched: hashes.map(idOf),
      facts: gatherFacts(relevant, context.lexicon).map((fact) => fact.map(({ position }) => position)),
    };
  });

  if (ranking.facts.length === 0) {
    notes.push({
      message: `No source was found for ${page.path}, so there is nothing to judge it by. Map its sources in the manifest.`,
    });
  }
  const plan: PageSurvey["plan"] = async (memory, options) => {
    await context.pace();
    const material = {
      frame: frameOf(manifest, page, compactPage(text)),
      fingerprint: ranking.fingerprint,
      facts: ranking.facts.map((positions) => positions.map((position) => pool.at(position)) as Fact),
      watched: new Set(ranking.watched),
      proposals: proposalsOf(names, pool),
      budget,
      lexicon: context.lexicon,
    };
    return planReview(material, memory, options);
  };
  return { page, notes, fingerprint: ranking.fingerprint, names, plan };
}

async function discoverFiles(
  context: Context,
  manifest: Manifest,
  { subject, topic }: { subject: string; topic: () => Topic },
  mapped: ParsedFile[],
  signal?: AbortSignal,
): Promise<ParsedFile[]> {
  const repos = manifest.sources.length > 0 ? manifest.sources.map(({ repo }) => repo) : [manifest.docsRepo];
  const files: ParsedFile[] = [];
  for (const repo of new Set(repos)) {
    const taken = mapped.filter((file) => file.repo === repo.name).map(({ path }) => path);
    for (const path of await context.discovery.find(repo, subject, () => topic().names, taken)) {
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

function proposalsOf(groups: NameGroup[], pool: Pool): Proposal[] {
  const byHash = pool.find(new Set(groups.flatMap(({ units }) => units)));
  return groups.flatMap(({ key, owner, names, units }) => {
    const proof = [...new Set(units)].flatMap((hash) => byHash.get(hash) ?? []);
    const candidate = { id: key, owner, names, units: proof.map(({ id }) => id) };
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
