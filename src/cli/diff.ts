import { type Command, InvalidArgumentError, Option } from "commander";
import type { DiffFlags } from "./diff-review.js";
import { addPrintOptions } from "./printout.js";

const SCOPES = ["base", "staged", "commit", "pr"];

export function register(program: Command): void {
  const scope = (flags: string, description: string): Option => {
    const option = new Option(flags, description);
    return option.conflicts(SCOPES.filter((name) => name !== option.name()));
  };
  const command = program
    .command("diff")
    .description("review a change, by default the uncommitted one; needs no workspace, server or key")
    .argument("[dir]", "the checkout, or a folder of it", ".")
    .addOption(scope("--base <ref>", "review the commits since this branch left that one"))
    .addOption(scope("--staged", "review what is staged"))
    .addOption(scope("--commit <sha>", "review one commit"))
    .addOption(scope("--pr <number>", "review a GitHub pull request").argParser(pullNumber))
    .option("--goal <text>", "what the change is meant to do")
    .option("--no-llm", "only look for stale docs, even if a model is configured")
    .option("--post", "leave the review on the pull request");
  addPrintOptions(command, "medium").action(async (dir: string) => {
    const { reviewChange } = await import("./diff-review.js");
    await reviewChange(dir, command.optsWithGlobals<DiffFlags>());
  });
}

function pullNumber(value: string): number {
  if (!/^#?[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError("Give its number, such as 128.");
  return Number(value.replace("#", ""));
}
