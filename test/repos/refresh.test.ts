import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { refreshRepos } from "../../src/repos/refresh.js";
import { commit, git, readText, tempTree, writeTree } from "../support/files.js";

/** A clone that is one commit behind its origin. */
function behind() {
  const top = tempTree();
  const [origin, clone] = [path.join(top, "origin"), path.join(top, "clone")];
  const old = commit(origin, { "a.txt": "old", "docs/b.txt": "b", "state/s.json": "{}", ".gitignore": "vendor/\n" });
  git(top, "clone", "--quiet", origin, clone);
  return { top, origin, clone, old, latest: commit(origin, { "a.txt": "new" }) };
}

const OPTIONS = { pull: true, timeoutSeconds: 60, ownFolders: [] };
const refresh = async (root, options) => (await refreshRepos([{ name: "app", root }], { ...OPTIONS, ...options }))[0];

async function remoteAt(clone, handler) {
  const server = http.createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  git(clone, "remote", "set-url", "origin", `http://user:hunter2@127.0.0.1:${server.address().port}/app.git`);
}

test("a pull fast-forwards and runs no hook", async () => {
  const { clone, old, latest, top } = behind();
  fs.writeFileSync(path.join(clone, ".git/hooks/post-merge"), `#!/bin/sh\ntouch '${top}/ran'\n`, { mode: 0o755 });
  expect(await refresh(clone)).toMatchObject({
    refresh_status: "refreshed",
    sha_before: old,
    sha_after: latest,
    branch: "main",
  });
  expect(readText(clone, "a.txt")).toBe("new");
  expect(fs.existsSync(path.join(top, "ran"))).toBe(false);
});

test("without a pull the checkout is only described", async () => {
  const { clone, old } = behind();
  expect(await refresh(clone, { pull: false })).toMatchObject({ refresh_status: "not_requested", sha_after: old });
});

test.each([
  ["dirty", ({ clone }) => writeTree(clone, { "docs/b.txt": "edited" })],
  ["detached", ({ clone }) => git(clone, "checkout", "--quiet", "--detach")],
  ["no_upstream", ({ clone }) => git(clone, "checkout", "--quiet", "-b", "local")],
  ["diverged", ({ clone }) => commit(clone, { "c.txt": "mine" })],
  ["unreachable", ({ origin }) => fs.rmSync(origin, { recursive: true })],
  ["not_git", ({ clone }) => fs.rmSync(path.join(clone, ".git"), { recursive: true })],
])("a repository that is %s is recorded and left as it is", async (reason, spoil) => {
  const repos = behind();
  spoil(repos);
  expect(await refresh(repos.clone)).toMatchObject({ refresh_status: "skipped", reason });
  expect(readText(repos.clone, "a.txt")).toBe("old");
});

test("a missing folder is recorded", async () => {
  expect((await refresh(path.join(tempTree(), "absent"))).reason).toBe("missing");
});

test("an ignored folder inside a checkout does not pull that checkout", async () => {
  const { clone } = behind();
  writeTree(clone, { "vendor/lib/x.js": "" });
  expect(await refresh(path.join(clone, "vendor/lib"))).toMatchObject({ reason: "not_git", sha_after: "" });
  expect(readText(clone, "a.txt")).toBe("old");
});

test("two names for one checkout share a pull", async () => {
  const { clone, latest } = behind();
  const [code, docs] = await refreshRepos(
    [
      { name: "code", root: clone },
      { name: "docs", root: path.join(clone, "docs") },
    ],
    OPTIONS,
  );
  expect([code.sha_after, docs.sha_after, docs.prefix]).toEqual([latest, latest, "docs/"]);
});

test("the audit's own state and untracked files do not block a pull", async () => {
  const { clone, latest } = behind();
  writeTree(clone, { "state/s.json": "{ }", "notes.txt": "" });
  expect(await refresh(clone, { ownFolders: [path.join(clone, "state")] })).toMatchObject({
    sha_after: latest,
    local_paths: ["notes.txt"],
  });
});

test("a remote that wants a password fails at once, and the one in its URL is not recorded", async () => {
  const { clone } = behind();
  await remoteAt(clone, (_, response) => response.writeHead(401, { "www-authenticate": "Basic" }).end());
  const status = await refresh(clone);
  expect(status.message).toMatch(/Authentication failed/);
  expect(JSON.stringify(status)).not.toContain("hunter2");
});

test("a remote that hangs is given up, and git's connection with it", async () => {
  const { clone } = behind();
  const closed = [];
  await remoteAt(clone, (_, response) => {
    closed.push(once(response, "close"));
  });
  expect((await refresh(clone, { timeoutSeconds: 3 })).message).toContain("no answer within 3 s");
  await Promise.all(closed);
});
