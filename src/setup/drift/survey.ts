import fs from "node:fs";
import { cached } from "../../common/collections.js";
import { createPace } from "../../common/pace.js";
import type { Evidence } from "../../evidence/index.js";
import { Whereabouts } from "../../repos/whereabouts.js";
import type { Manifest } from "../../workspace/manifest.js";
import type { Repo, Workspace } from "../../workspace/workspace.js";
import { Mapper } from "../mapping/index.js";
import { filesMatching } from "../project-files.js";
import { History } from "./history.js";

/** What the searches for each kind of drift share. */
export class Survey {
  /** Why paths that match nothing were kept. */
  readonly doubts = new Set<string>();
  readonly mapper: Mapper;
  private readonly turn = createPace();
  private readonly histories = new Map<string, Promise<History>>();
  private readonly places = new Map<string, Whereabouts>();
  private readonly matches = new Map<string, string[]>();
  private readonly onDisk = new Map<string, boolean>();
  private readonly written = new Map<string, number>();

  constructor(
    readonly workspace: Workspace,
    readonly evidence: Evidence,
    private readonly signal?: AbortSignal,
  ) {
    this.mapper = new Mapper(workspace, evidence, signal);
  }

  async pace(): Promise<void> {
    await this.turn();
    this.signal?.throwIfAborted();
  }

  /** A repository that is absent or empty, like a submodule that was never fetched, says nothing about its paths. */
  has(repo: Repo): boolean {
    return cached(this.onDisk, repo.name, () => this.evidence.files(repo).length > 0);
  }

  matching(repo: Repo, pattern: string): string[] {
    return cached(this.matches, `${repo.name}/${pattern}`, () => filesMatching(this.evidence, repo, pattern));
  }

  history(repo: Repo): Promise<History> {
    return cached(this.histories, repo.name, () => History.open(repo.root, this.signal));
  }

  whereabouts(repo: Repo): Whereabouts {
    return cached(this.places, repo.name, () => new Whereabouts(repo, () => this.evidence.files(repo), this.signal));
  }

  /** When the manifest was last saved. */
  writtenAt({ file }: Manifest): number {
    return cached(this.written, file, () => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
  }
}
