import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { refreshNotes } from "../../src/audit/repos.js";
import { refreshRepos } from "../../src/repos/refresh.js";
import { commit, git, readText, tempTree, writeTree } from "../support/files.js";
import { serve } from "../support/proxy.js";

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
  const { port } = await serve(handler);
  git(clone, "remote", "set-url", "origin", `http://user:hunter2@127.0.0.1:${port}/app.git`);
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

function setEnv(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

const configEnv = (pairs) =>
  Object.fromEntries([
    ["GIT_CONFIG_COUNT", `${pairs.length}`],
    ...pairs.flatMap(([key, value], n) => [
      [`GIT_CONFIG_KEY_${n}`, key],
      [`GIT_CONFIG_VALUE_${n}`, value],
    ]),
  ]);

test.each([true, false])("a repository of another owner is a failure with its remedy (pull: %s)", async (pull) => {
  const { clone, top } = behind();
  // Only root can give a folder away, so git's own switch for testing this is set.
  const real = execFileSync("sh", ["-c", "command -v git"], { encoding: "utf8" }).trim();
  fs.writeFileSync(path.join(top, "git"), `#!/bin/sh\nGIT_TEST_ASSUME_DIFFERENT_OWNER=1 exec '${real}' "$@"\n`, {
    mode: 0o755,
  });
  setEnv({ PATH: `${top}:${process.env.PATH}`, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" });
  const status = await refresh(clone, { pull });
  expect(status).toMatchObject({
    reason: "failed",
    message: expect.stringContaining(`add ${clone} to git's safe.directory`),
  });
  expect(refreshNotes([status])).toHaveLength(1);
});

test.each([
  ["fails", "echo no such object >&2; exit 1", "no such object", 60],
  ["hangs", "sleep 4", "no answer within 2 s", 2],
])(
  "a download that %s during the checkout leaves the tree as it was, and the next pull works",
  async (_, smudge, why, timeoutSeconds) => {
    const { clone, origin, top } = behind();
    writeTree(top, { "outside/x": "not ours" });
    fs.symlinkSync("../outside", path.join(origin, "link"));
    commit(origin, { ".gitattributes": "*.bin filter=lfs\n", "z.bin": "one", "b/file": "file" });
    git(clone, "pull", "--quiet");
    for (const gone of ["link", "b", "docs"]) fs.rmSync(path.join(origin, gone), { recursive: true });
    const latest = commit(origin, {
      "a.txt": "newer",
      b: "was a folder",
      "link/x": "x",
      "new/c.txt": "c",
      "z.bin": "two",
    });
    for (const [key, value] of Object.entries({ smudge, clean: "cat", required: "true" }))
      git(clone, "config", `filter.lfs.${key}`, value);
    const listing = () => fs.readdirSync(clone).sort();
    const before = listing();

    const status = await refresh(clone, { timeoutSeconds });
    expect(status).toMatchObject({
      reason: "failed",
      sha_after: status.sha_before,
      message: expect.stringContaining(why),
    });
    expect([git(clone, "status", "--porcelain"), listing(), readText(top, "outside/x")]).toEqual([
      "",
      before,
      "not ours",
    ]);
    git(clone, "config", "filter.lfs.smudge", "cat");
    expect(await refresh(clone)).toMatchObject({ refresh_status: "refreshed", sha_after: latest });
  },
);

test("a partial clone whose files cannot be fetched is left clean", async () => {
  const { origin, top } = behind();
  git(origin, "config", "uploadpack.allowFilter", "true");
  git(top, "clone", "--quiet", "--filter=blob:none", `file://${origin}`, "partial");
  const clone = path.join(top, "partial");
  commit(origin, { "a.txt": "newer" });
  git(clone, "fetch", "--quiet");
  const blob = git(origin, "rev-parse", "HEAD:a.txt");
  fs.rmSync(path.join(origin, ".git/objects", blob.slice(0, 2), blob.slice(2)));
  expect((await refresh(clone)).reason).toBe("failed");
  expect([git(clone, "status", "--porcelain"), readText(clone, "a.txt")]).toEqual(["", "new"]);
});

test("a branch that cannot be moved leaves the files and the index as they were", async () => {
  const { clone } = behind();
  writeTree(clone, { ".git/refs/heads/main.lock": "" });
  expect((await refresh(clone)).reason).toBe("failed");
  expect([git(clone, "status", "--porcelain"), readText(clone, "a.txt")]).toEqual(["", "old"]);
});

test("an untracked file in the way is kept", async () => {
  const { clone, origin } = behind();
  commit(origin, { "c.txt": "theirs" });
  writeTree(clone, { "c.txt": "mine" });
  expect([(await refresh(clone)).reason, readText(clone, "c.txt")]).toEqual(["dirty", "mine"]);
});

test("a submodule follows the pull, or is named", async () => {
  setEnv(configEnv([["protocol.file.allow", "always"]]));
  const { clone, origin, top } = behind();
  const lib = path.join(top, "lib");
  commit(lib, { "lib.txt": "1" });
  git(origin, "submodule", "add", "--quiet", lib, "my lib");
  commit(origin);
  expect((await refresh(clone)).reason).toBeUndefined();
  git(clone, "submodule", "update", "--init", "--quiet");
  const release = (text) => {
    commit(lib, { "lib.txt": text });
    git(path.join(origin, "my lib"), "pull", "--quiet");
    commit(origin);
  };

  release("2");
  expect([(await refresh(clone)).reason, readText(clone, "my lib/lib.txt")]).toEqual([undefined, "2"]);
  release("3");
  writeTree(clone, { "my lib/lib.txt": "mine" });
  for (const pull of [true, false])
    expect(refreshNotes([await refresh(clone, { pull })])[0].message).toContain(
      "submodule my lib is not at the commit",
    );
  expect(readText(clone, "my lib/lib.txt")).toBe("mine");
});

test("credentials in GIT_CONFIG_* reach the remote, but turn no hooks on", async () => {
  const { clone, top } = behind();
  writeTree(top, { "hooks/post-merge": `#!/bin/sh\ntouch '${top}/ran'\n` });
  fs.chmodSync(path.join(top, "hooks/post-merge"), 0o755);
  const remote = "http://127.0.0.1";
  setEnv(
    configEnv([
      ["http.extraHeader", "X-Token: t"],
      ["credential.helper", "!echo username=u; echo password=p #"],
      [`url.${remote}.insteadOf`, "ci://host"],
      ["core.hooksPath", `${top}/hooks`],
    ]),
  );
  expect((await refresh(clone)).refresh_status).toBe("refreshed");
  expect(fs.existsSync(path.join(top, "ran"))).toBe(false);
  const seen = [];
  const { port } = await serve(({ headers }, response) => {
    seen.push([headers["x-token"], headers.authorization]);
    response.writeHead(401, { "www-authenticate": "Basic" }).end();
  });
  git(clone, "remote", "set-url", "origin", `ci://host:${port}/app.git`);
  await refresh(clone);
  expect(seen).toContainEqual(["t", `Basic ${btoa("u:p")}`]);
});

test("the program in GIT_SSH is the one that connects", async () => {
  const { clone, origin, top, latest } = behind();
  fs.writeFileSync(path.join(top, "connect"), '#!/bin/sh\n[ "$1" = host.test ] && exec sh -c "$2"\n', { mode: 0o755 });
  setEnv({ GIT_SSH: path.join(top, "connect"), GIT_SSH_VARIANT: "simple", GIT_SSH_COMMAND: undefined });
  git(clone, "remote", "set-url", "origin", `host.test:${origin}`);
  expect((await refresh(clone)).sha_after).toBe(latest);
});
