import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { codeOf, KnownError } from "../common/errors.js";
import { EXIT, log } from "./output.js";

// Each file only describes its command; what the command needs is imported when it runs.
const GROUPS: Record<string, Record<string, () => Promise<{ register(program: Command): void }>>> = {
  "Start:": {
    init: () => import("./init.js"),
    doctor: () => import("./doctor.js"),
  },
  "Find what is wrong:": {
    run: () => import("./run.js"),
    check: () => import("./check.js"),
    diff: () => import("./diff.js"),
    code: () => import("./code.js"),
  },
  "Read and mend it:": {
    report: () => import("./report.js"),
    findings: () => import("./findings.js"),
    fix: () => import("./fix.js"),
    scaffold: () => import("./scaffold.js"),
  },
  "Keep the weekly audit running:": {
    schedule: () => import("./schedule.js"),
    worker: () => import("./worker.js"),
    status: () => import("./status.js"),
    cancel: () => import("./cancel.js"),
    manifest: () => import("./manifest.js"),
  },
  "The audit's steps, for scripts and coding agents:": {
    "select-areas": () => import("./select-areas.js"),
    prepare: () => import("./prepare.js"),
    review: () => import("./review.js"),
    complete: () => import("./complete.js"),
    cleanup: () => import("./cleanup.js"),
  },
};

/** Runs the command that the process was given, and sets its exit code. */
export async function runProgram(): Promise<void> {
  outliveBrokenOutput();
  try {
    await (await loadProgram()).parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
  // A worker that had to be forced down leaves native calls pending. Output that is still queued goes out first.
  setTimeout(() => process.stdout.write("", () => process.exit()), 1000).unref();
}

async function loadProgram(): Promise<Command> {
  const { version, description } = createRequire(import.meta.url)("../../package.json") as Record<
    "version" | "description",
    string
  >;
  const program = new Command("docs-audit")
    .description(description)
    .version(version)
    .option("--config <file>", "the workspace's config (default: the nearest config.toml)")
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride()
    .hook("preAction", tuneForShortRuns);
  const [named] = program.parseOptions(process.argv.slice(2).filter((word) => !/^(-V|--version)$/.test(word))).operands;
  const commands = Object.entries(GROUPS).flatMap(([group, loaders]) =>
    Object.entries(loaders).map(([name, load]) => ({ group, name, load })),
  );
  const needed = commands.filter(({ name }) => name === named);
  for (const { group, load } of needed.length > 0 ? needed : commands)
    (await load()).register(program.commandsGroup(group));
  return program;
}

/** V8 is tuned for programs that run for long. Its flags differ between versions, and these are Node 20's. */
async function tuneForShortRuns(): Promise<void> {
  if (!process.versions.v8.startsWith("11.3.")) return;
  const { setFlagsFromString } = await import("node:v8");
  // Most code has run its course before the optimizer's work on it pays off.
  setFlagsFromString("--interrupt-budget=2000000");
  // Most of what a command loads survives, and would be copied at each small step by which the young heap grows.
  setFlagsFromString("--semi-space-growth-factor=16");
}

function outliveBrokenOutput(): void {
  // A reader such as `head` may stop listening.
  process.stdout.on("error", (error) => {
    if (codeOf(error) === "EPIPE") return;
    // Left uncaught, this would exit with the code that means "findings".
    log(`error: Cannot write the output (${codeOf(error)}). Check where it is redirected to.`);
    process.once("exit", () => process.exit(EXIT.incomplete));
  });
  // Progress is never worth an audit: its pipe may close, its terminal go away or its disk fill up.
  process.stderr.on("error", () => {});
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  if (error instanceof KnownError) {
    log(`error: ${error.message}`);
    return error.exitCode;
  }
  log(error instanceof Error ? (error.stack ?? error.message) : String(error));
  return EXIT.incomplete;
}
