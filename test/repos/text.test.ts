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

const readBytes = (spelled) => readRepoFile(tempTree({ file: Buffer.from(spelled, "latin1") }), "file");

test.each([
  ["# -*- coding: cp1251 -*-\n\xc2\xee\xe4\xe0", "Вода"],
  ["#!/usr/bin/python\r\n# vim: set fileencoding=koi8_r :\r\n\xf7\xcf\xc4\xc1", "Вода"],
  ["# encoding: Shift_JIS\n\x90\x85", "水"],
  ["# coding=cp936\n\xba\xc8\xcb\xae", "水"],
  ["# coding: latin-1\ncaf\xe9", "café"],
  ['<?xml version="1.0" encoding="ISO-8859-2"?>\n\xb3\xf3d\xbc', "łódź"],
  ['<!doctype html>\n<meta charset="euc-kr">\xb9\xb0', "물"],
  ["\x1b$B?e\x1b(B", "水"],
  ["\xff\xfe\0\0a\0\0\0\x34\x6c\0\0", "a水"],
  ["# coding: cp1251\n\xd0\x92\xd0\xbe\xd0\xb4\xd0\xb0", "Вода"],
])("a file that says how it is encoded is read so, with no warning: %j", (bytes, ending) => {
  expect(readBytes(bytes)).toEqual({ ok: true, text: expect.stringMatching(`${ending}$`) });
});

test.each([
  ["Gr\xc3\xb6\xc3\x9fe\ncaf\xe9 \xe6\xb0\xb4", "Größe\ncafé 水", /stray byte on line 2/],
  ["\xef\xbb\xbf\x93\xc3\xb6\x94", "“ö”", /stray byte on line 1/],
  ["\xe6\xb0\xb4\xe6\xb0\xb4 \xe6\xb0", "水水 æ°", /stray byte on line 1/],
  ["\n\n\x84Spa\xdf\x93 f\xfcr", "\n\n„Spaß“ für", /line 3.*guessed/],
  ["# coding: klingon\n\xe9", "# coding: klingon\né", /guessed/],
  ["# coding: utf-8\n\xe9", "# coding: utf-8\né", /guessed/],
])("bytes that are not UTF-8 spoil nothing else, and are warned of: %j", (bytes, text, warning) => {
  expect(readBytes(bytes)).toEqual({ ok: true, text, warning: expect.stringMatching(warning) });
});

test("a refusal names its real cause", () => {
  const root = tempTree({
    "dir/a": "",
    "nul.md": "# A page of text\n\nwith a \0 in it\n",
    "lfs.md": `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 9\n`,
  });
  fs.symlinkSync("loop", path.join(root, "loop"));
  fs.symlinkSync("gone", path.join(root, "dangling"));
  const causes = {
    loop: "in a loop",
    dangling: "symlink to a file that does not exist",
    dir: "is a folder",
    "nul.md": "line 3 holds a NUL",
    "lfs.md": "git lfs pull",
    ["n".repeat(300)]: "too long",
  };
  for (const [file, cause] of Object.entries(causes)) expect(readRepoFile(root, file).why).toContain(cause);
});
