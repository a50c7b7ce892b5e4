import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

/** A folder holding `files` (path → text or bytes), removed when the test ends. */
export function tempTree(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "docs-audit-test-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  writeTree(root, files);
  return root;
}

export function writeTree(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
}

export const readText = (...parts) => fs.readFileSync(path.join(...parts), "utf8");
export const readJson = (...parts) => JSON.parse(readText(...parts));

export function git(root, ...args) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  const thrift = ["-c", "maintenance.auto=false", "-c", "core.fsync=none"];
  return execFileSync("git", [...identity, ...thrift, ...args], { cwd: root, encoding: "utf8", stdio: "pipe" }).trim();
}

/** Writes `files` and commits everything, making the repository first if need be. */
export function commit(root, files = {}, message = "Change") {
  fs.mkdirSync(root, { recursive: true });
  writeTree(root, files);
  if (!fs.existsSync(path.join(root, ".git"))) git(root, "init", "--quiet", "--initial-branch=main");
  git(root, "add", "--all");
  git(root, "commit", "--quiet", "--allow-empty", "--message", message);
  return git(root, "rev-parse", "HEAD");
}
