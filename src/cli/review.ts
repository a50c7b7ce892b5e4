import path from "node:path";
import { type Command, Option } from "commander";
import { EXIT, log, printJson } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  program
    .command("review")
    .description("step: review a pending run and write its report")
    .requiredOption("--run-id <id>", "as printed by prepare")
    .option("--no-llm", "use the rules alone")
    .addOption(new Option("--from-files", "check the answers that an agent wrote into llm_outputs/").conflicts("llm"))
    .action(async (flags: { runId: string; llm: boolean; fromFiles?: boolean }, command: Command) => {
      const { reviewRun } = await import("../audit/review.js");
      const { runFolders } = await import("../workspace/runs.js");
      const workspace = await workspaceOf(command);
      const { metadata, changes } = await reviewRun(workspace, flags.runId, {
        noLlm: !flags.llm,
        fromFiles: flags.fromFiles,
        onProgress: log,
      });
      const having = (outcome: string): string[] =>
        metadata.selected_pages.filter((id) => metadata.pages[id]?.outcome === outcome);
      for (const id of having("failed")) log(`${id} failed: ${metadata.pages[id]?.error}`);
      for (const id of having("not_reviewed")) log(`${id} has no answer in llm_outputs/ and stays due.`);
      const dir = runFolders(workspace, flags.runId).pending;
      printJson({
        run_id: metadata.run_id,
        run_dir: dir,
        report_path: path.join(dir, "report.md"),
        mode: metadata.mode,
        findings: changes.findings.length,
        reviewed_pages: having("reviewed"),
        deferred_pages: having("deferred"),
        failed_pages: having("failed"),
      });
      if (having("failed").length > 0) process.exitCode = EXIT.incomplete;
    });
}
