import type { PageSurvey } from "../evidence/index.js";
import { type PageMemory, pageMemorySchema } from "../evidence/memory.js";
import { own } from "../workspace/ids.js";
import { type AreaState, areaStateOf, type PageState, readPageStates, readState } from "../workspace/state.js";
import type { Workspace } from "../workspace/workspace.js";

/** What published runs left of one area, as it bears on a review by `reviewer` (undefined: by rules or an agent). */
export class AreaHistory {
  readonly state: AreaState;
  readonly #pages: Record<string, PageState>;

  constructor(
    workspace: Workspace,
    area: string,
    private readonly reviewer: string | undefined,
  ) {
    this.state = areaStateOf(readState(workspace), area);
    this.#pages = readPageStates(workspace, area);
  }

  /** What another model or prompt saw does not count. */
  memoryOf(pageId: string): PageMemory | undefined {
    const stored = own(this.#pages, pageId);
    const counts = this.reviewer === undefined || stored?.reviewer === this.reviewer;
    return counts ? pageMemorySchema.safeParse(stored?.memory).data : undefined;
  }

  reviewedUnits(pageId: string): number {
    return this.memoryOf(pageId) ? (own(this.#pages, pageId)?.coverage.reviewed ?? 0) : 0;
  }

  /** A run without the model moves only `page_fingerprints`, so the page stays due for the model. */
  async hasChanged(survey: PageSurvey): Promise<boolean> {
    const { page, fingerprint, problem } = survey;
    if (this.reviewer !== undefined && problem === undefined) return survey.hasChanged(this.memoryOf(page.id));
    // An agent's citations are watched too.
    const memory = this.memoryOf(page.id);
    const hasCitedChanged = memory !== undefined && (await survey.hasChanged({ ...memory, fingerprint }));
    return hasCitedChanged || fingerprint !== own(this.state.page_fingerprints, page.id);
  }

  /** Pages that failed or were deferred, longest waiting first. */
  owed(): string[] {
    return Object.entries(this.state.owed_pages)
      .sort(([, a], [, b]) => a.localeCompare(b))
      .map(([pageId]) => pageId);
  }
}
