import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { listFiles, matchFiles } from "../../src/repos/files.js";
import { decodeText, MAX_FILE_BYTES, readRepoFile } from "../../src/repos/text.js";
import { SAVED_AS } from "../support/encodings.js";
import { tempTree } from "../support/files.js";

test.each(Object.keys(SAVED_AS))("text saved as %s reads as it was typed", (encoding) => {
  const text = "# Café\n\nA “quoted” word in a line that is otherwise plain.\n";
  expect(decodeText(SAVED_AS[encoding](text))).toBe(text);
});

test("each file that cannot be read says why", () => {
  const root = tempTree({
    "logo.png": Buffer.from([0x89, 0x50, 0, 0, 1, 0]),
    "big.txt": "x".repeat(MAX_FILE_BYTES + 1),
    "dir/a": "",
  });
  const problems = ["logo.png", "big.txt", "dir", "gone.md", "big.txt/inner"].map(
    (file) => readRepoFile(root, file).problem,
  );
  expect(problems).toEqual(["binary", "too-large", "not-a-file", "missing", "missing"]);
});

test("no path or symlink reads outside the repository, or inside .git", () => {
  const top = tempTree({ "secret.txt": "secret", "repo/page.md": "page", "repo/.git/config": "token" });
  const root = path.join(top, "repo");
  fs.symlinkSync("../secret.txt", path.join(root, "file-link"));
  fs.symlinkSync("..", path.join(root, "folder-link"));
  fs.symlinkSync("page.md", path.join(root, "alias.md"));
  for (const file of [
    "../secret.txt",
    "..\\secret.txt",
    path.join(top, "secret.txt"),
    "file-link",
    "folder-link/secret.txt",
    ".git/config",
  ]) {
    expect(readRepoFile(root, file).problem, file).toBe("outside");
  }
  expect(readRepoFile(root, "alias.md").text).toBe("page");
});

test("backslashes and either spelling of an accent find the file", () => {
  const root = tempTree({ ["my docs/café.md".normalize("NFD")]: "found" });
  expect(readRepoFile(root, "my docs\\café.md".normalize("NFC")).text).toBe("found");
});

test("the listing honours nested .gitignore files, nearest first", () => {
  const root = tempTree({
    ".gitignore": "*.log\nbuild/\n",
    "a.log": "",
    "build/x": "",
    "keep/.gitignore": "!b.log\n",
    "keep/b.log": "",
    "node_modules/m/i.js": "",
  });
  expect(listFiles(root)).toEqual([".gitignore", "keep/.gitignore", "keep/b.log"]);
});

test("a manifest path is a file, a folder or a glob", () => {
  const files = ["app/[id].ts", "app/d.ts", "src-old/a.ts", "src/a.ts", "src/deep/b.py"];
  expect(matchFiles(files, "app/[id].ts")).toEqual(["app/[id].ts"]);
  expect(matchFiles(files, "src")).toEqual(["src/a.ts", "src/deep/b.py"]);
  expect(matchFiles(files, "src/**/*.py")).toEqual(["src/deep/b.py"]);
  expect(matchFiles(files, "lib")).toEqual([]);
});
