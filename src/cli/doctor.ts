import type { Command } from "commander";
import { EXIT, print, printJson } from "./output.js";

export function register(program: Command): void {
  program
    .command("doctor")
    .description("check Node, git, the repositories, Temporal, the schedule and the model")
    .option("--json", "print the results as JSON")
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const { diagnose } = await import("./doctor-checks.js");
      const { oneLine } = await import("../common/text.js");
      const checks = [];
      for await (const check of diagnose(command.optsWithGlobals<{ config?: string }>().config)) {
        checks.push(check);
        const [first, ...rest] = [...check.message.split("\n"), ...(check.remedy ? [check.remedy] : [])].map(oneLine);
        const lines = [`${check.status.padEnd(7)}  ${check.name}: ${first}`, ...rest.map((line) => `         ${line}`)];
        if (!json) print(lines.join("\n"));
      }
      if (json) printJson({ version: 1, checks });
      const failed = checks.filter(({ status }) => status === "failed").map(({ name }) => name);
      if (failed.length > 0) process.exitCode = failed.includes("workspace") ? EXIT.usage : EXIT.incomplete;
    });
}
