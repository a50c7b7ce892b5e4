import { expect, it } from "vitest";
import { permalinks } from "../../src/findings/permalink.js";
import { repoStatus, SHA } from "../support/findings.js";

const linkTo = (path, fields) => permalinks([repoStatus("app", fields)])({ repo: "app", path, line: 7 });

it.each([
  ["https://github.com/acme/app.git", "https://github.com/acme/app/blob"],
  ["https://github.com/acme/app/", "https://github.com/acme/app/blob"],
  ["git@github.com:acme/app.git", "https://github.com/acme/app/blob"],
  ["ssh://git@ssh.github.com:443/acme/app.git", "https://github.com/acme/app/blob"],
  ["https://token@github.example.com/acme/app", "https://github.example.com/acme/app/blob"],
  ["git@gitlab.com:acme/team/app.git", "https://gitlab.com/acme/team/app/-/blob"],
  ["ssh://git@gitlab.example.org:2222/acme/app.git", "https://gitlab.example.org/acme/app/-/blob"],
  ["https://gitlab.example.org:8443/acme/app.git", "https://gitlab.example.org:8443/acme/app/-/blob"],
])("links from the remote %s", (remote, base) => {
  expect(linkTo("src/a.py", { remote })).toBe(`${base}/${SHA}/src/a.py#L7`);
});

it.each([
  "",
  "/srv/git/app",
  "../app",
  "C:\\git\\app",
  "git@github.com-work:acme/app.git",
  "https://git.example.com/acme/app",
])("gives no link for the remote %j", (remote) => expect(linkTo("src/a.py", { remote })).toBeUndefined());

it("asks for the source of a page, under the repository's folder, with its name encoded", () => {
  expect(linkTo("a b/(é)#.md", { prefix: "site/" })).toBe(
    `https://github.com/acme/app/blob/${SHA}/site/a%20b/%28%C3%A9%29%23.md?plain=1#L7`,
  );
});

it("gives no link to a file that the commit does not have as it is on disk", () => {
  const local = { dirty: true, local_paths: ["src/a.py", "vendor/"] };
  expect(linkTo("src/a.py", local)).toBeUndefined();
  expect(linkTo("vendor/lib/b.py", local)).toBeUndefined();
  expect(linkTo("src/b.py", local)).toBeDefined();
  expect(linkTo("src/b.py", { local_paths: [""] })).toBeUndefined();
  expect(linkTo("src/b.py", { sha_after: "" })).toBeUndefined();
});
