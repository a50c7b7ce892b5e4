import type { Module } from "../code/facts/module.js";
import { lineKinds } from "../code/line-kinds.js";

/** The numbers of a module's lines that hold code, less those of a test module inside it. */
export function codeLines({ path, family, code }: Module): number[] {
  const kinds = family === "rust" ? lineKinds(path, code) : undefined;
  const lines: number[] = [];
  for (const [row, text] of code.entries()) if (text.trim() !== "" && kinds?.[row] !== "test") lines.push(row + 1);
  return lines;
}
