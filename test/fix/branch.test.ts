import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { baseOf, extendBranch, howToPropose, leaveBranch, requireNewBranch, Worktree } from "../../src/fix/branch.js";
import { commit, git, readText, tempTree } from "../support/files.js";

async function opened(files, prepare = () => {}) {
  const root = tempTree(files);
  prepare(root);
  const head = commit(root);
  const tree = new Worktree(await baseOf(root), "test");
  onTestFinished(() => fs.rmSync(tree.top, { recursive: true, force: true }));
  await tree.open();
  return { root, head, tree };
}

test("a file keeps its line ends, its BOM and its mode", async () => {
  const files = { "a.md": "\uFEFFone\r\ntwo\nthree\r\n", "gone.md": "x\n" };
  const { root, head, tree } = await opened(files, (folder) => fs.chmodSync(path.join(folder, "a.md"), 0o755));
  tree.write("a.md", "one\nnew\ntwo\nthree\n");
  tree.write("gone.md", undefined);
  expect(readText(tree.root, "a.md")).toBe("\uFEFFone\r\nnew\r\ntwo\nthree\r\n");
  expect(git(root, "diff", "--summary", "--numstat", head, await tree.commit("Edit"))).toBe(
    "1\t0\ta.md\n0\t1\tgone.md\n delete mode 100644 gone.md",
  );
});

test("nothing is written outside the worktree, or into a file that is not UTF-8", async () => {
  const outside = tempTree();
  const files = { "old.md": Buffer.from("caf\xe9\n", "latin1") };
  const { tree } = await opened(files, (root) => {
    fs.symlinkSync(outside, path.join(root, "away"));
    fs.symlinkSync(path.join(outside, "new.md"), path.join(root, "dangling.md"));
  });
  for (const file of ["../x.md", "away/new.md", "dangling.md", ".git"])
    expect(() => tree.write(file, "x\n"), file).toThrow("outside");
  expect(() => tree.write("old.md", "x\n")).toThrow("not UTF-8");
  expect(fs.readdirSync(outside)).toEqual([]);
});

test("a worktree that a killed run left is replaced, and none stays registered", async () => {
  const { root, tree } = await opened({ "a.md": "a\n" });
  tree.write("a.md", "half\n");
  fs.writeFileSync(path.join(git(tree.top, "rev-parse", "--absolute-git-dir"), "index.lock"), "");
  await tree.open();
  await tree.reset();
  expect(readText(tree.root, "a.md")).toBe("a\n");
  await tree.remove();
  expect(git(root, "worktree", "list").split("\n")).toHaveLength(1);
});

test("a branch is made once, and one that the user has is never moved", async () => {
  const { root, head, tree } = await opened({ "a.md": "a\n" });
  tree.write("a.md", "b\n");
  const tip = await tree.commit("Edit");
  git(root, "branch", "docs");
  expect([await leaveBranch(root, "docs", tip), await leaveBranch(root, "docs", tip)]).toEqual(["docs-2", "docs-2"]);
  expect(await leaveBranch(root, "docs/fix", tip)).toBe("docs-fix");
  expect(await extendBranch(root, "main", head, tip)).toBe(false);
  expect(git(root, "rev-parse", "main", "docs")).toBe(`${head}\n${head}`);
  for (const name of ["main", "docs/a"]) await expect(requireNewBranch(root, name)).rejects.toThrow("already has");
  for (const name of ["a..b", "-f", "HEAD", ""])
    await expect(requireNewBranch(root, name)).rejects.toThrow("cannot be");
  expect((await howToPropose(root, "a$(b)")).at(-1)).toBe("git merge 'a$(b)'");
});
