#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { codeOf, KnownError } from "../common/errors.js";
import { EXIT, log } from "./output.js";

// Each file only describes its command; what the command needs is imported when it runs.
const GROUPS = {
  "Start:": ["init", "doctor"],
  "Find what is wrong:": ["run", "check", "diff", "code"],
  "Read and mend it:": ["report", "findings", "fix", "scaffold"],
  "Keep the weekly audit running:": ["schedule", "worker", "status", "cancel", "manifest"],
  "The audit's steps, for scripts and coding agents:": ["select-areas", "prepare", "review", "complete", "cleanup"],
};

const { version, description } = createRequire(import.meta.url)("../../package.json") as Record<
  "version" | "description",
  string
>;
const program = new Command("docs-audit")
  .description(description)
  .version(version)
  .option("--config <file>", "the workspace's config (default: the nearest config.toml)")
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();

// A reader such as `head` may stop listening.
process.stdout.on("error", (error) => {
  if (codeOf(error) === "EPIPE") return;
  // Left uncaught, this would exit with the code that means "findings".
  log(`error: Cannot write the output (${codeOf(error)}). Check where it is redirected to.`);
  process.once("exit", () => process.exit(EXIT.incomplete));
});
// Progress is never worth an audit: its pipe may close, its terminal go away or its disk fill up.
process.stderr.on("error", () => {});

try {
  const [named] = program.parseOptions(process.argv.slice(2).filter((word) => !/^(-V|--version)$/.test(word))).operands;
  const commands = Object.entries(GROUPS).flatMap(([group, names]) => names.map((name) => ({ group, name })));
  const needed = commands.filter(({ name }) => name === named);
  for (const { group, name } of needed.length > 0 ? needed : commands) {
    const { register } = (await import(`./${name}.js`)) as { register(program: Command): void };
    register(program.commandsGroup(group));
  }
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
// A worker that had to be forced down leaves native calls pending. Output that is still queued goes out first.
setTimeout(() => process.stdout.write("", () => process.exit()), 1000).unref();

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  if (error instanceof KnownError) {
    log(`error: ${error.message}`);
    return error.exitCode;
  }
  log(error instanceof Error ? (error.stack ?? error.message) : String(error));
  return EXIT.incomplete;
}
