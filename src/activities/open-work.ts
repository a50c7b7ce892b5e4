import fs from "node:fs";
import os from "node:os";
import { AuditError } from "../common/errors.js";
import type { Workspace } from "../workspace/workspace.js";

export class WorkspaceNotVisible extends AuditError {
  constructor(missing: string) {
    super(
      `The worker on ${os.hostname()} cannot see this audit's workspace: ${missing} does not exist there. ` +
        "All workers of a task queue must share one workspace folder: mount it, or give this workspace its own [temporal] task_queue.",
    );
  }
}

const IDLE_MS = 10 * 60_000;

/** The audits or jobs that a worker works on. Their caches are kept while they run, and the next reads the config anew. */
export class OpenWork<Work> {
  readonly #open = new Map<string, { work: Work; folder: string; idle: NodeJS.Timeout }>();

  constructor(
    private readonly workspace: () => Workspace,
    private readonly folderOf: (workspace: Workspace, id: string) => string,
    private readonly open: (workspace: Workspace, id: string) => Work,
  ) {}

  get(id: string): Work {
    const known = this.#open.get(id);
    if (known) {
      requireVisible(known.folder);
      known.idle.refresh();
      return known.work;
    }
    const workspace = this.workspace();
    const folder = requireVisible(this.folderOf(workspace, id));
    const work = this.open(workspace, id);
    this.#open.set(id, { work, folder, idle: setTimeout(() => this.close(id), IDLE_MS).unref() });
    return work;
  }

  close(id: string): void {
    clearTimeout(this.#open.get(id)?.idle);
    this.#open.delete(id);
  }
}

export function requireVisible(file: string): string {
  if (!fs.existsSync(file)) throw new WorkspaceNotVisible(file);
  return file;
}
