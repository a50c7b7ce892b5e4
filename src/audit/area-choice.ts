import { own } from "../workspace/ids.js";
import { rotate } from "./rotate.js";

export interface AreaCursor {
  rotation_index: number;
  /** How many audits have passed each area over since it was last taken. */
  waits: Record<string, number>;
}

export interface AreaChoice {
  mode: "all" | "rotate" | "changed_first_rotate";
  enabled: string[];
  changed: string[];
  perRun: number;
}

/**
 * The areas of one audit, and where the rotation stands after it.
 *
 * With a lap of `ceil(enabled / perRun)` audits, an area that was passed over for two laps goes before the
 * changed ones. Only areas that waited longer can then be ahead of it, so none waits three laps.
 */
export function chooseAreas(
  { mode, enabled, changed, perRun }: AreaChoice,
  cursor: AreaCursor,
): { selected: string[]; nextIndex: number } {
  if (mode === "all") return { selected: enabled, nextIndex: cursor.rotation_index };
  const waitOf = (area: string): number => own(cursor.waits, area) ?? 0;
  const patience = 2 * Math.ceil(enabled.length / perRun);
  const urgent = mode === "rotate" ? [] : enabled.filter((area) => changed.includes(area) || waitOf(area) >= patience);
  const first = urgent.sort((a, b) => waitOf(b) - waitOf(a)).slice(0, perRun);
  const { taken, nextIndex } = rotate(enabled, cursor.rotation_index, perRun - first.length, new Set(first));
  return { selected: [...first, ...taken], nextIndex };
}

export function waitsAfter(enabled: string[], selected: string[], waits: AreaCursor["waits"]): AreaCursor["waits"] {
  return Object.fromEntries(enabled.map((area) => [area, selected.includes(area) ? 0 : (own(waits, area) ?? 0) + 1]));
}
