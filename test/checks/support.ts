import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { checkFolder } from "../../src/checks/check-folder.js";
import { commit, git, tempTree, writeTree } from "../support/files.js";

const MARK = / ?⟵ ([a-z-]+)$/gm;

export const label = ({ rule, path: file, line }) => `${rule} ${file}:${line}`;

export const check = (files, flags = {}) => checkFolder([tempTree(files)], flags);

/**
 * Checks a tree whose lines end in "⟵ rule" where that rule must report, or in "⟵ not-checked".
 * A finding that no line asks for fails too.
 */
export async function expectMarked(files, flags = {}) {
  const marked = Object.entries(files).flatMap(([file, text]) =>
    text.split("\n").flatMap((line, at) => [...line.matchAll(MARK)].map(([, rule]) => `${rule} ${file}:${at + 1}`)),
  );
  const plain = Object.entries(files).map(([file, text]) => [file, text.replace(MARK, "")]);
  const outcome = await check(Object.fromEntries(plain), flags);
  const unsure = outcome.notChecked.map((item) => ({ ...item, rule: "not-checked" }));
  const found = [...outcome.findings, ...unsure].map(label);
  expect(found.sort()).toEqual(marked.sort());
  return outcome;
}

/** A repository where `earlier` was committed a year before `files`. Null deletes a file. */
export function repoWithPast(earlier, files = {}) {
  const root = tempTree(earlier);
  const then = new Date(Date.now() - 365 * 86_400_000).toISOString();
  commit(root);
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  const env = { ...process.env, GIT_COMMITTER_DATE: then };
  execFileSync("git", [...identity, "commit", "--quiet", "--amend", "--no-edit"], { cwd: root, env });
  for (const [file, text] of Object.entries(files)) {
    if (text === null) fs.rmSync(path.join(root, file));
    else writeTree(root, { [file]: text });
  }
  if (git(root, "status", "--porcelain") !== "") commit(root);
  return root;
}
