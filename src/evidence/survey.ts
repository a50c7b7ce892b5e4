import type { CodeFile, FileRef } from "../code/code-file.js";
import { UsageError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { lazy } from "../common/sharing.js";
import { jsonBytes } from "../common/text.js";
import type { NameGroup } from "../names/index.js";
import { redact } from "../repos/redact.js";
import { readRepoFile } from "../repos/text.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import type { Note } from "../workspace/runs.js";
import type { Bundle } from "./bundle.js";
import type { Context } from "./context.js";
import { discover } from "./discover.js";
import { digestOf, gather, type Ingredients } from "./gather.js";
import { compactPage, contentDigest } from "./layout.js";
import { type PageMemory, pageMemorySchema } from "./memory.js";
import { isCompound, namesOfPage, type PageNames } from "./page-names.js";
import { type PlanOptions, planReview, type ReviewPlan } from "./plan.js";
import { type Reading, reread } from "./reading.js";
import { reposOf } from "./sources.js";

export interface PageSurvey {
  page: Page;
  /** Why the page cannot be read. */
  problem?: string;
  /** Sources that are missing or were skipped. Pages that share a source repeat its notes. */
  notes: Note[];
  /** Changes exactly when the page's text does, or a definition that it is about: see `isAbout`. */
  fingerprint: string;
  names: NameGroup[];
  /** Whether the fingerprint has changed since `memory`, or something that a model read then. */
  hasChanged(memory: PageMemory | undefined): Promise<boolean>;
  plan(memory: PageMemory | undefined, options: PlanOptions): Promise<ReviewPlan>;
}

export async function surveyPage(
  context: Context,
  manifest: Manifest,
  page: Page,
  groups: NameGroup[],
  signal?: AbortSignal,
): Promise<PageSurvey> {
  const { cache, sources, workspace } = context;
  const read = context.page(manifest.docsRepo, page.path);
  if ("problem" in read) return unreadable(page, read.problem);
  const budget = workspace.config.evidence.bundle_kb * 1000;
  if (jsonBytes(frameOf(manifest, page, "")) > budget / 2) {
    throw new UsageError(
      `In ${manifest.file}, audience, exclude_topics and the title of "${page.id}" take over half of a bundle. Shorten them, or raise [evidence] bundle_kb.`,
    );
  }
  const { files: mapped, notes } = await sources.mappedTo(manifest, page, signal);
  for (const path of [page.path, ...read.includes]) {
    const { name: repo, root } = manifest.docsRepo;
    const file = readRepoFile(root, path);
    if (file.ok && file.warning) notes.push({ repo, message: `In ${repo}, ${path} ${file.warning}.` });
  }
  const text = redact(read.text);
  const names = namesOfPage(text, page, sharedKeywords(manifest, page));
  const { discovered, unknownNames } = await lookAround(context, manifest, names, mapped);
  const hasLookups = workspace.config.model.rounds > 0;
  // A page that maps nothing leaves it to the model to find its code.
  const isLeftToLookups = hasLookups && manifest.discover && page.sources.every(({ paths }) => paths.length === 0);
  const mayRead = ({ repo, path }: FileRef): boolean =>
    manifest.discover
      ? [manifest.docsRepo, ...reposOf(manifest)].some(({ name }) => name === repo)
      : mapped.some((file) => file.repo === repo && file.path === path);
  const ingredients: Ingredients = {
    frame: frameOf(manifest, page, compactPage(text)),
    contentDigest: contentDigest(text),
    names,
    mapped,
    own: await sources.ownOf(manifest, mapped),
    discovered,
    groups: groups.map((group) => ({ group, code: group.evidence.find(mayRead) })),
    unknownNames,
    budget,
    hasLookups,
    isLeftToLookups,
  };

  const key = digestOf(ingredients);
  const material = lazy(() => gather(sources, ingredients, signal));
  const { fingerprint, hasCode } = await cache.remember(["survey", key], async () => {
    const { fingerprint, all } = await material();
    return { fingerprint, hasCode: all.length > 0 };
  });
  if (!hasCode && !isLeftToLookups) {
    notes.push({
      message: `No source was found for ${page.path}, so there is nothing to judge it by. Map its sources in the manifest.`,
    });
  }

  const readingOf = (memory: PageMemory | undefined): Promise<Reading> => reread(sources, memory?.read ?? {}, mayRead);
  return {
    page,
    notes,
    fingerprint,
    names: groups,
    hasChanged: async (memory) => fingerprint !== memory?.fingerprint || (await readingOf(memory)).hasChanged,
    plan: async (memory, options) => {
      await context.pace();
      const reading = await readingOf(memory);
      const edited = reading.edited.map(({ file, id }) => [file.repo, file.path, file.digest, id]);
      // A page that no model has seen is planned alike, whatever makes it due.
      const asked = { ...options, rotation: options.rotation && memory !== undefined };
      return cache.remember(["plan", key, memory, { ...reading, edited }, asked], async () =>
        planReview(await material(), memory, reading, asked),
      );
    },
  };
}

/** What the area's repositories hold beyond the mapped files: files that define the page's names, and names that none has. */
async function lookAround(
  { sources }: Context,
  manifest: Manifest,
  names: PageNames,
  mapped: CodeFile[],
): Promise<{ discovered: CodeFile[]; unknownNames: string[] }> {
  const discovered: CodeFile[] = [];
  let unknown = manifest.discover ? [...names.discussed].filter(([, spelling]) => isCompound(spelling)) : [];
  for (const repo of manifest.discover ? reposOf(manifest) : []) {
    const scan = await sources.scan(repo);
    const taken = mapped.filter((file) => file.repo === repo.name).map(({ path }) => path);
    const files = discover(scan, mapped.length > 0 ? names.discussed.keys() : names.used, taken).map((path) =>
      sources.tree(repo).file(path),
    );
    discovered.push(...files.flatMap((file) => ("skipped" in file ? [] : file)));
    unknown = unknown.filter(([name]) => !scan.names.has(name));
  }
  return { discovered, unknownNames: unknown.map(([, spelling]) => spelling) };
}

function sharedKeywords(manifest: Manifest, page: Page): string[] {
  return [...manifest.keywords, ...page.sources.flatMap(({ keywords }) => keywords)];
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

function unreadable(page: Page, problem: string): PageSurvey {
  const fingerprint = digest(problem);
  const plan: PageSurvey["plan"] = async (memory) => ({
    bundles: [],
    needsReview: false,
    isEdited: false,
    memory: pageMemorySchema.parse({ shown: [], ...memory, fingerprint }),
    coverage: { relevant: 0, fitted: 0, reviewed: 0 },
  });
  const hasChanged: PageSurvey["hasChanged"] = async (memory) => fingerprint !== memory?.fingerprint;
  return { page, problem, notes: [], fingerprint, names: [], hasChanged, plan };
}
