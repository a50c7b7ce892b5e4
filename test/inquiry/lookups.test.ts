import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { Codebase } from "../../src/code/codebase.js";
import { Tree } from "../../src/code/tree.js";
import { proveAbsent } from "../../src/inquiry/absence.js";
import { lookupSchema } from "../../src/inquiry/lookups.js";
import { findQuote } from "../../src/inquiry/quotes.js";
import { bytesOf, runLookups } from "../../src/inquiry/round.js";
import { listFiles } from "../../src/repos/files.js";
import { tempTree } from "../support/files.js";

const TOKEN = `ghp_${"a1B2c3D4e5".repeat(4).slice(0, 36)}`;
const FILES = {
  "kit/__init__.py": "from .client import Client\n",
  "kit/client.py": `class Client:
    """Talks to the bucket."""

    def send(self, path, retries=3):
        """Send one file.

        >>> Client().send("sample")
        """
        if retries > 10:
            raise ValueError("too many retries")
        return path

    def fetch(self, path, **options):
        return options.get("timeout")


def send(path):
    return Client().send(path)
`,
  "kit/store.rs": "pub fn open() {\n    connect();\n}\n\n#[cfg(test)]\nmod tests {\n    fn connect() {}\n}\n",
  "kit/server.js": `function build() {\n  function listen(port) {\n    return port\n  }\n  return "${TOKEN}"\n}\n`,
  "kit/pool.rs": "pub struct Pool {\n    size: u8,\n}\n\nimpl Pool {\n    pub fn drain(&self) {}\n}\n",
  "kit/shell.lua": "function greet(name)\n  return name\nend\n\nfunction other()\nend\n",
  "tests/test_client.py": "def test_send():\n    assert retries == 99\n",
  "docs/guide.md": "# Guide\n\nSet retries as you like.\n",
  "api/openapi.yaml": "paths:\n  /files:\n    get:\n      summary: List retries\n",
  "slow.txt": `${"a".repeat(60)}!\n`,
  ".env": "retries=rosebud\n",
};

function open(files = FILES, only = undefined) {
  const root = path.join(tempTree({ "outside.py": "retries = 'outside'\n" }), "app");
  fs.renameSync(tempTree(files), root);
  fs.symlinkSync("../outside.py", path.join(root, "link.py"));
  const codebase = new Codebase([{ tree: Tree.onDisk({ name: "app", root }), paths: only ?? listFiles(root) }]);
  const run = (lookups, room = 20_000, before = []) =>
    runLookups(
      codebase,
      lookups.map((one) => lookupSchema.parse(one)),
      before,
      room,
    );
  const ask = async (...lookups) => (await run(lookups)).map(({ text }) => text).join("\n");
  return { codebase, run, ask };
}

describe("search", () => {
  test("gives numbered lines with context and their symbol, and leaves out tests and docs", async () => {
    const text = await open().ask({ tool: "search", query: "retries > \\d+|retries ==|set retries" });
    expect(text).toContain("kit/client.py, in Client.send 4-11");
    expect(text).toMatch(/^9 if retries > 10:\n10 +raise ValueError/m);
    expect(text).not.toMatch(/== 99|as you like/);
  });

  test.each([
    ["tests", /== 99/, /as you like/],
    ["docs", /List retries[\s\S]*as you like/, /== 99/],
    ["code", /List retries/, /as you like|== 99/],
  ])("in %s", async (shelf, found, left) => {
    const text = await open().ask({ tool: "search", query: "retries", in: shelf });
    expect(text).toMatch(found);
    expect(text).not.toMatch(left);
  });

  test("leaves out a test module inside a source file unless tests are asked for", async () => {
    const { ask } = open();
    expect(await ask({ tool: "search", query: "fn connect" })).toContain("No match.");
    expect(await ask({ tool: "search", query: "fn connect", in: "tests" })).toMatch(/^7 +fn connect/m);
  });

  test("takes a broken pattern as text, and gives up one that backtracks", async () => {
    const { ask } = open();
    expect(await ask({ tool: "search", query: "send(self" })).toContain("def send(self");
    expect(await ask({ tool: "search", query: "^(a+)+$", path: "slow.txt" })).toContain("took too long");
  });
});

describe("symbol", () => {
  test("picks by owner, and drops samples, or all comments on request", async () => {
    const { ask } = open();
    const whole = await ask({ tool: "symbol", query: "Client.send" });
    expect(whole).toContain("Send one file.");
    expect(whole).not.toMatch(/sample|def send\(path\)/);
    expect(await ask({ tool: "symbol", query: "Client::send", comments: false })).not.toContain("Send one file.");
  });

  test.each([
    ["inside a function", "listen", "build.listen 2-4"],
    ["in a language with no grammar", "greet", "greet 1-3"],
    ["by its uses when nothing defines it", "ValueError", "No such definition"],
  ])("finds a name %s", async (_, query, expected) => {
    expect(await open().ask({ tool: "symbol", query })).toContain(expected);
  });
});

test("list gives a file's symbols with their lines, and a folder's files", async () => {
  const text = await open().ask({ tool: "list", path: "client.py" }, { tool: "list", path: "app:kit" });
  expect(text).toContain("Client 1-14: send 4-11");
  expect(text).toContain("kit/store.rs");
});

test("nothing secret or outside is reached, and credentials are masked", async () => {
  const reads = [".env", "link.py", "../outside.py", "/etc/passwd", "kit/server.js"].map((path) => ({
    tool: "read",
    path,
  }));
  const text = await open().ask(
    ...reads,
    { tool: "search", query: "rosebud|'outside'" },
    { tool: "search", query: "ghp_a1" },
  );
  expect(text.replace(/^## .*/gm, "")).not.toMatch(/rosebud|'outside'|root:|ghp_/);
  expect(text).toContain("[redacted]");
  expect(text.match(/No match/g)).toHaveLength(2);
});

test("a file that is not listed cannot be read, even by name", async () => {
  expect(await open(FILES, ["kit/store.rs"]).ask({ tool: "read", path: "kit/client.py" })).toContain(
    "No file that may",
  );
});

test("long results share the room, say where they stop, and go on from there without repeats", async () => {
  const long = Array.from({ length: 500 }, (_, index) => `value_${index} = ${index}`).join("\n");
  const { run } = open({ ...FILES, "a.py": long, "b.py": long });
  const reads = ["a.py", "b.py", "kit/store.rs"].map((path) => ({ tool: "read", path }));
  const first = await run(reads, 3000);
  expect(bytesOf(first)).toBeLessThan(3300);
  expect(first.at(-1).text).toContain("connect();");
  const stop = Number(/no room from line (\d+)/.exec(first.map(({ text }) => text).join())[1]);
  expect((await run([reads[0]], 3000, first))[1].spans[0].from).toBe(stop);
});

test.each([
  ["a parameter", { name: "chunk_size", within: "Client.send" }, true],
  ["a parameter that only another function has", { name: "options", within: "Client.send" }, true],
  ["a parameter that is there", { name: "retries", within: "Client.send" }, false],
  ["a keyword that may be passed on", { name: "retries", within: "fetch" }, false],
  ["a field that only other code has", { name: "retries", within: "Pool" }, true],
  ["a method that stands apart from its struct", { name: "drain", within: "Pool" }, false],
  ["a module", { name: "kit.extras", within: "" }, true],
  ["a module that is a file", { name: "kit.client", within: "" }, false],
  ["a name that the package exports", { name: "Client", within: "kit" }, false],
  ["a name in another case style", { name: "value-error", within: "" }, false],
  ["a name that only tests have", { name: "test_send", within: "" }, true],
  ["a member of another project's module", { name: "numpy.zeros", within: "" }, false],
])("absence of %s", async (_, claim, isProven) => {
  expect("objection" in (await proveAbsent(open().codebase, claim, true))).toBe(!isProven);
});

test.each(["", "Client.send", "kit"])('absence from "%s" is not proven while a repository is away', async (within) => {
  expect(await proveAbsent(open().codebase, { name: "chunk_size", within }, false)).toHaveProperty("objection");
});

test.each([
  ["the nearest of equal lines", "return path", 4, 3],
  ["a line with its number", "3 limit = 4096", 1, 2],
  ["lines with a comment left out between them", "return path\nlimit = 4096", 1, 0],
  ["no line when one of several is made up", "return path\nlimit = 9999", 1, undefined],
])("a quote finds %s", (_, quote, near, index) => {
  expect(findQuote("return path\n# A remark.\nlimit = 4096\nreturn path\n", quote, near)?.index).toBe(index);
});
