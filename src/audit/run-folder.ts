import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UsageError } from "../common/errors.js";
import { unitIds } from "../evidence/bundle.js";
import { pageMemorySchema, watchedSchema } from "../evidence/memory.js";
import { findingSchema } from "../findings/finding.js";
import { resolutionSchema } from "../findings/resolution.js";
import { nameGroupSchema } from "../names/name-group.js";
import { coverageSchema, pageOutcomeSchema, type RunMetadata, readMetadata, runFolders } from "../workspace/runs.js";
import { readStored, writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { type PageRequest, requestSchema } from "./gaps/questions.js";
import { placeSchema } from "./gaps/rule-findings.js";

const PREPARE_AGAIN = "Delete the run's folder and prepare it again.";

/** What the steps hand each other. It lives in `work/`, which goes when the run is fully recorded. */
const WORK = {
  run: z.object({
    area: z.string(),
    reviewer: z.string().optional(),
    resolved: z.array(resolutionSchema),
  }),
  result: z.object({ found: z.array(findingSchema), resolved: z.array(resolutionSchema) }),
  plans: z.object({
    place: placeSchema,
    memory: pageMemorySchema,
    /** Rule findings. Those that a model has judged before, or that found no room, are no candidates. */
    names: z.array(z.object({ group: nameGroupSchema, isCandidate: z.boolean() })),
    /** How many units the bundles held before any had to shrink. */
    units: z.number(),
    needsReview: z.boolean(),
    /** As if every bundle were reviewed whole. */
    coverage: coverageSchema,
    /** Open findings whose cited lines changed: resolved unless a review of the new lines finds them again. */
    outdated: z.array(resolutionSchema),
  }),
  reviews: pageOutcomeSchema.pick({ outcome: true, error: true, usage: true }).extend({
    findings: z.array(findingSchema).default([]),
    resolved: z.array(resolutionSchema).default([]),
    /** The definitions that the reviewer read or cited. */
    read: watchedSchema.optional(),
    /** The answer named gaps, and the code bears out none of their citations. */
    isInvented: z.boolean().optional(),
  }),
};

export type RunWork = z.output<typeof WORK.run>;
export type RunFindings = z.output<typeof WORK.result>;
export type PagePlan = z.output<typeof WORK.plans>;
export type PageReview = z.output<typeof WORK.reviews>;

/** The files of one run. */
export class RunFolder {
  constructor(readonly dir: string) {}

  static pending(workspace: Workspace, runId: string): RunFolder {
    const { pending, published } = runFolders(workspace, runId);
    if (fs.existsSync(pending)) return new RunFolder(pending);
    if (fs.existsSync(published)) throw new UsageError(`The run ${runId} is already published. Prepare a new one.`);
    throw new UsageError(
      `There is no run ${runId} in ${workspace.paths.pending}. Use the run_id that "docs-audit prepare" printed.`,
    );
  }

  file(...names: string[]): string {
    return path.join(this.dir, ...names);
  }

  metadata(): RunMetadata {
    return readMetadata(this.dir) ?? this.#lacks("metadata.json");
  }

  /** A page's bundles: `<id>.json`, then `<id>~2.json` and so on. */
  requests(pageId: string): PageRequest[] {
    const requests: PageRequest[] = [];
    for (;;) {
      const request = readStored(this.#bundleFile(pageId, requests.length), requestSchema, PREPARE_AGAIN);
      if (!request) return requests;
      requests.push(request);
    }
  }

  /** The ids of the units in a page's bundles. */
  unitsShown(pageId: string): string[] {
    return unitIds(this.requests(pageId));
  }

  writeRequest(pageId: string, index: number, request: PageRequest): void {
    writeStored(this.#bundleFile(pageId, index), request, { durable: false });
  }

  work(): RunWork {
    return readStored(this.file("work", "run.json"), WORK.run, PREPARE_AGAIN) ?? this.#lacks("work/run.json");
  }

  writeWork(work: RunWork): void {
    writeStored(this.file("work", "run.json"), work);
  }

  /** What the review leaves for the ledger; undefined before there was one. */
  result(): RunFindings | undefined {
    return readStored(this.file("work", "result.json"), WORK.result, PREPARE_AGAIN);
  }

  writeResult(result: RunFindings): void {
    writeStored(this.file("work", "result.json"), result);
  }

  /** Whether the ledger and the state may still lack something of this run. */
  isUnrecorded(): boolean {
    return fs.existsSync(this.file("work", "run.json"));
  }

  markRecorded(): void {
    fs.rmSync(this.file("work", "run.json"), { force: true });
    fs.rmSync(this.file("work"), { recursive: true, force: true });
  }

  plan(pageId: string): PagePlan {
    return (
      readStored(this.file("work", "plans", `${pageId}.json`), WORK.plans, PREPARE_AGAIN) ??
      this.#lacks(`the page "${pageId}"`)
    );
  }

  writePlan(pageId: string, plan: PagePlan): void {
    writeStored(this.file("work", "plans", `${pageId}.json`), plan, { durable: false });
  }

  review(pageId: string): PageReview | undefined {
    return readStored(this.file("work", "reviews", `${pageId}.json`), WORK.reviews, PREPARE_AGAIN);
  }

  writeReview(pageId: string, review: z.input<typeof WORK.reviews>): void {
    // An attempt that outlived its time limit must not bring a published run's folder back.
    if (this.isUnrecorded()) writeStored(this.file("work", "reviews", `${pageId}.json`), review);
  }

  /** Where the look-ups that follow one of a page's bundles are stored. */
  roundsFile(pageId: string, index: number): string {
    return this.file("llm_outputs", `${partName(pageId, index)}.rounds.json`);
  }

  #bundleFile(pageId: string, index: number): string {
    return this.file("page_bundles", `${partName(pageId, index)}.json`);
  }

  #lacks(what: string): never {
    throw new UsageError(`${this.dir} lacks ${what}. ${PREPARE_AGAIN}`);
  }
}

function partName(pageId: string, index: number): string {
  return index === 0 ? pageId : `${pageId}~${index + 1}`;
}
