import type { Command } from "commander";
import { log, print } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  program
    .command("cancel")
    .description("stop the running or interrupted audit")
    .action(async (_: object, command: Command) => {
      const workspace = await workspaceOf(command);
      const { mayHaveOpenAudit } = await import("../client/last-audit.js");
      const { withSession } = await import("../client/session.js");
      const { interruptible } = await import("./interrupt.js");
      const nothing = "No audit is running.";
      if (!mayHaveOpenAudit(workspace)) return print(nothing);
      await interruptible((signal) =>
        withSession(workspace, { role: "follower", log, signal }, async (session) => {
          const { cancelRun, runningAudit } = await import("../client.js");
          const runId = await runningAudit(session);
          if (runId === undefined) return print(nothing);
          await cancelRun(session, runId);
          print("The audit is cancelled. Areas that were published stay published; the other pages stay due.");
        }),
      );
    });
}
