import path from "node:path";
import { changedSince, scopeOf } from "../checks/scope.js";
import { domainNames } from "../code-audit/domains.js";
import { codeKind } from "../code-audit/job.js";
import { printoutOf } from "../code-audit/printout.js";
import { type CodeRequest, configOf } from "../code-audit/request.js";
import { sum } from "../common/collections.js";
import { oneLine, plural } from "../common/text.js";
import { join } from "../docs/tree.js";
import { withoutNotes } from "../findings/rank.js";
import { siteOf } from "../jobs/workspace.js";
import { modelSettings } from "../model/settings.js";
import { relativePath } from "../repos/paths.js";
import type { Workspace } from "../workspace/workspace.js";
import { runJob } from "./job.js";
import { EXIT, log, print, printJson } from "./output.js";
import { type PrintFlags, printFindings } from "./printout.js";
import { revisionOf } from "./revision.js";
import { warnOf } from "./workspace.js";

export interface CodeFlags extends PrintFlags {
  config?: string;
  since?: string;
  domain?: string[];
  import?: string[];
  llm: boolean;
  dryRun?: boolean;
}

export async function auditCode(args: string[], flags: CodeFlags): Promise<void> {
  const scope = scopeOf(args);
  const site = await siteOf(scope.root, scope.folder, flags.config);
  const { workspace, repo } = site;
  domainNames(workspace, flags.domain ?? configOf(workspace).domains);
  const inRepo = (file: string): string => join(relativePath(repo.root, path.join(scope.root, file)));
  const [inner, paths] = [inRepo(scope.prefix), scope.paths.map(inRepo)];
  const importSarif = flags.import && (await import("../code-audit/sarif-import.js")).importSarif;
  const imports = flags.import?.flatMap((file) => importSarif?.(file, repo, inner) ?? []) ?? [];
  warnOf(site.workspace);
  for (const warning of imports.flatMap((each) => each.warnings)) log(`warning: ${warning}`);
  const request: CodeRequest = {
    repo,
    paths: paths.includes("") ? undefined : paths,
    changed: flags.since === undefined ? undefined : await changedSince(repo.root, flags.since),
    domains: flags.domain,
    imported: imports.flatMap(({ imported }) => imported),
  };
  if (flags.dryRun) return printEstimate(workspace, request, flags);

  if (flags.llm && modelSettings(workspace)) request.revision = await revisionOf(workspace, repo.root);
  const result = await runJob(site, codeKind, request, { llm: flags.llm, label: "Code audit" });
  if (!result) return;
  const printout = printoutOf(result, { format: flags.format, inner, prefix: scope.prefix });
  await printFindings(flags, printout, withoutNotes(result.findings));
  if (result.subjects.failed > 0) process.exitCode = EXIT.incomplete;
}

async function printEstimate(workspace: Workspace, request: CodeRequest, { format, llm }: CodeFlags): Promise<void> {
  const subjects = llm ? await (await import("../code-audit/dry-run.js")).estimateCode(workspace, request) : [];
  const [tokens, most] = [sum(subjects, (each) => each.tokens), sum(subjects, (each) => each.most_tokens)];
  if (format === "json") return printJson({ version: 1, subjects, tokens, most_tokens: most });
  const lines = subjects.flatMap(({ domain, files, tokens }) => [
    `${domain}, about ${plural(tokens, "token")}`,
    ...files.map((file) => `  ${oneLine(file)}`),
  ]);
  const total = `${plural(subjects.length, "subject")}: about ${plural(tokens, "prompt token")}, and up to ${most.toLocaleString("en")} with look-ups. Refuting comes on top.`;
  print([...lines, subjects.length > 0 ? `\n${total} Nothing was sent.` : "A model would be sent nothing."].join("\n"));
}
