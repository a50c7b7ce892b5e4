import { UsageError } from "../common/errors.js";
import { type Change, type OpenChange, openChange } from "../diff/change.js";
import type { Pull } from "../diff/github/pull.js";
import { printoutOf } from "../diff/printout.js";
import type { Review } from "../diff/result.js";
import { localScope, placeOf, type ScopeFlags } from "../diff/scope.js";
import { withoutNotes } from "../findings/rank.js";
import { type Site, siteOf } from "../jobs/workspace.js";
import { modelSettings } from "../model/settings.js";
import { EXIT, log } from "./output.js";
import { type PrintFlags, printFindings } from "./printout.js";
import { warnOf } from "./workspace.js";

export interface DiffFlags extends ScopeFlags, PrintFlags {
  config?: string;
  pr?: number;
  goal?: string;
  llm: boolean;
  post?: boolean;
}

export async function reviewChange(dir: string, flags: DiffFlags): Promise<void> {
  if (flags.post && flags.pr === undefined) throw new UsageError("--post needs --pr NUMBER.");
  const place = await placeOf(dir);
  const site = await siteOf(place.root, place.folder, flags.config);
  warnOf(site.workspace);
  const pull = flags.pr === undefined ? undefined : await openPull(place.root, flags.pr, flags);
  const { label, goal, ...scope } = pull
    ? await (await import("../diff/github/pull.js")).pullScope(place, pull)
    : await localScope(place, flags, site.workspace);
  const change: Change = { name: site.repo.name, root: place.root, prefix: place.prefix, ...scope };
  const goals = [flags.goal, goal].filter(Boolean).join("\n\n");
  const review = await reviewOf(site, change, await openChange(change), goals, flags);
  if (!review) return;

  await printFindings(flags, printoutOf(review, change, label), withoutNotes(review.findings));
  if (!review.complete || review.verdict === "blocked") process.exitCode = EXIT.incomplete;
  if (pull && flags.post)
    log(await (await import("../diff/github/post.js")).postReview(pull.github, review, change, label));
}

async function openPull(root: string, number: number, { post }: DiffFlags): Promise<Pull> {
  const pull = await (await import("../diff/github/pull.js")).findPull(root, number, process.env);
  if (post && !pull.github.hasToken) throw new UsageError("--post needs a token. Set GITHUB_TOKEN or GH_TOKEN.");
  return pull;
}

/** Undefined when it was interrupted. */
async function reviewOf(
  site: Site,
  change: Change,
  open: OpenChange,
  goal: string,
  flags: DiffFlags,
): Promise<Review | undefined> {
  const { workspace } = site;
  if (!flags.llm || !modelSettings(workspace))
    return (await import("../diff/by-rules.js")).reviewByRules(workspace, open);
  if (change.head && flags.config === undefined)
    await (await import("../diff/trust.js")).refuseIfItSteers(site, open, change.prefix);
  if (open.files.every(({ skipped }) => skipped))
    return (await import("../diff/by-rules.js")).reviewByRules(workspace, open, []);
  const [{ runJob }, { diffKind }] = await Promise.all([import("./job.js"), import("../diff/job.js")]);
  return runJob(site, diffKind, { change, goal }, { llm: true });
}
