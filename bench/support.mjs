import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/** The path of one of the clones that bench/README.md lists. */
export function cloneOf(name) {
  const clone = path.resolve(process.env.DOCS_AUDIT_CLONES ?? "", name);
  if (process.env.DOCS_AUDIT_CLONES && fs.existsSync(path.join(clone, ".git"))) return clone;
  console.error(`Set DOCS_AUDIT_CLONES to a folder that holds the clone "${name}": see bench/README.md.`);
  process.exit(2);
}

/** A folder that goes when the process ends. */
export function scratchFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "docs-audit-bench-")));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const git = (cwd, ...args) =>
  execFileSync("git", args, { cwd, encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" }).trim();

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Prints a figure beside its target. A miss makes the exit code 1. */
export function target(name, figure, { atMost = Infinity, atLeast = -Infinity }) {
  const met = figure <= atMost && figure >= atLeast;
  const goal = atMost === Infinity ? `at least ${atLeast}` : `at most ${+atMost.toFixed(3)}`;
  console.log(`${met ? "met   " : "MISSED"} ${name}: ${+figure.toFixed(3)} (${goal})`);
  if (!met) process.exitCode = 1;
}
