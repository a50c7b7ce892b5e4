import type { PageOutcome } from "../workspace/runs.js";
import { rotate } from "./rotate.js";

export interface PageChoice {
  /** Every page, in manifest order. */
  pages: string[];
  owed: string[];
  changed: string[];
  /** Take every page. */
  deep: boolean;
  extraPages: number;
  changedFirst: boolean;
}

/** The pages of one run in the order of review, each with its reason, and where the rotation stands after it. */
export function choosePages(
  choice: PageChoice,
  rotationIndex: number,
): { selected: Map<string, PageOutcome["why"]>; nextIndex: number } {
  const { pages, owed, changed, deep, extraPages, changedFirst } = choice;
  const reasons = new Map<string, PageOutcome["why"]>();
  const take = (ids: string[], why: PageOutcome["why"]): void => {
    for (const id of ids) if (!reasons.has(id)) reasons.set(id, why);
  };
  const known = new Set(pages);
  take(
    owed.filter((id) => known.has(id)),
    "deferred",
  );
  const first = [...reasons.keys()];
  take(changed, "changed");
  if (deep) take(pages, "requested");
  const { taken, nextIndex } = rotate(pages, rotationIndex, extraPages, new Set(reasons.keys()));
  take(taken, "rotation");
  const order = changedFirst ? [...reasons.keys()] : [...first, ...pages.filter((id) => reasons.has(id))];
  return { selected: new Map(order.map((id) => [id, reasons.get(id) ?? "rotation"])), nextIndex };
}
