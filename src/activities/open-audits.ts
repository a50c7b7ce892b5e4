import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { type Audit, openAudit } from "../audit/context.js";
import { AuditError } from "../common/errors.js";
import { loadWorkspace, type Workspace } from "../workspace/workspace.js";

/** What one worker knows of the audit that it works on. */
export interface OpenAudit {
  audit: Audit;
  workspace: Workspace;
  modelHasAnswered: boolean;
  /** Why no further call is worth making. */
  modelUnusable?: string;
  probe?: Promise<boolean>;
}

export class WorkspaceNotVisible extends AuditError {}

const IDLE_MS = 10 * 60_000;

/** A workspace has one audit at a time. Its caches are kept while it runs, and the config is read anew for the next. */
export class OpenAudits {
  #current: { id: string; open: OpenAudit } | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(private readonly configFile: string) {}

  workspace(): Workspace {
    if (fs.existsSync(this.configFile)) return loadWorkspace(this.configFile);
    throw this.#notVisible(this.configFile);
  }

  get(auditId: string): OpenAudit {
    const known = this.#current?.id === auditId ? this.#current.open : undefined;
    const workspace = known?.workspace ?? this.workspace();
    const folder = path.join(workspace.paths.audits, auditId);
    if (!fs.existsSync(folder)) throw this.#notVisible(folder);
    const open = known ?? { audit: openAudit(workspace, auditId), workspace, modelHasAnswered: false };
    this.#current = { id: auditId, open };
    clearTimeout(this.#idle);
    this.#idle = setTimeout(() => this.close(), IDLE_MS).unref();
    return open;
  }

  close(): void {
    this.#current = undefined;
  }

  #notVisible(missing: string): WorkspaceNotVisible {
    return new WorkspaceNotVisible(
      `The worker on ${os.hostname()} cannot see this audit's workspace: ${missing} does not exist there. ` +
        "All workers of a task queue must share one workspace folder: mount it, or give this workspace its own [temporal] task_queue.",
    );
  }
}
