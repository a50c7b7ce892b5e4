import { shared } from "../common/sharing.js";
import { plural } from "../common/text.js";
import { readPart, writePart } from "../jobs/folder.js";
import type { JobKind } from "../jobs/kind.js";
import { sumUsage } from "../model/usage.js";
import { type Change, type OpenChange, openChange } from "./change.js";
import { type Docs, docsOf } from "./docs.js";
import { conclude, type Review } from "./result.js";
import type { Piece } from "./review/parts.js";
import { type PartReview, Reviewer } from "./review/reviewer.js";
import { type Stale, staleDocs } from "./stale/index.js";

export interface DiffRequest {
  change: Change;
  goal: string;
}

interface Opened {
  change: OpenChange;
  docs: Docs;
  reviewer: Reviewer;
}

/** The review of a change with a model: the rules first, and then each part of the change as a subject. */
export const diffKind: JobKind<DiffRequest, Piece[], PartReview, Review> = {
  name: "diff",
  open({ workspace, request, folder }) {
    const opened = new Map<DiffRequest, Promise<Opened>>();
    const open = (): Promise<Opened> =>
      shared(opened, request, async () => {
        const change = await openChange(request.change);
        const docs = docsOf(workspace, change.after);
        return { change, docs, reviewer: new Reviewer(workspace, change, docs) };
      });
    const stale = (): Stale => readPart(folder, "stale") as Stale;
    return {
      stages: 1,
      async plan() {
        const { change, docs, reviewer } = await open();
        writePart(folder, "stale", await staleDocs(workspace, change, docs));
        const subjects = (await reviewer.split()).map((subject, index) => ({ id: `part ${index + 1}`, subject }));
        return [{ id: "review", subjects }];
      },
      ask: async (part, asking) => (await open()).reviewer.review(part, request.goal, stale().findings, asking),
      describe: ({ findings }) => plural(findings.length, "finding"),
      finish: async (outcomes) => ({
        ...conclude(workspace, { ...(await open()), stale: stale() }, outcomes),
        usage: sumUsage(outcomes.flatMap(({ usage }) => usage ?? [])),
      }),
    };
  },
};
