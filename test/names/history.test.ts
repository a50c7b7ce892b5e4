import { execFileSync } from "node:child_process";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { historyOf } from "../../src/names/history.js";
import { git, tempTree, writeTree } from "../support/files.js";
import { bullets, compare } from "../support/names.js";

const KEYS = ["max_litres", "mains_volts", "lid_colour", "cord_length"];
const METHODS = ["fillUp", "boilWater", "pourOut", "coolDown"];
const spares = (count) => Array.from({ length: count }, (_, n) => `spare_part${n}`);
const struct = (keys) => ({
  "config.go": `package config\ntype Kettle struct {\n${keys.map((key, n) => `\tF${n} int \`yaml:"${key}"\`\n`).join("")}}\n`,
});
const kettle = (methods) => ({
  "kettle.ts": `export class Kettle {\n${methods.map((name) => `  ${name}() {}\n`).join("")}}\n`,
});
const page = (names, title = "Usage") => ({ "README.md": `# ${title}\n\n${bullets(...names)}` });

/** A repository with one commit for each step, `days` apart. */
function repository(steps, days = 1) {
  const root = tempTree();
  git(root, "init", "--quiet");
  const files = {};
  for (const [at, [changes, message = "Change"]] of steps.entries()) {
    writeTree(root, Object.assign(files, changes));
    git(root, "add", "--all");
    const env = { ...process.env, GIT_COMMITTER_DATE: `${1_600_000_000 + at * days * 86_400} +0000` };
    const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
    execFileSync("git", [...identity, "commit", "--allow-empty", "--no-gpg-sign", "-m", message], { cwd: root, env });
  }
  return { root, files };
}

function audit({ root, files }) {
  const history = historyOf(root);
  const read = Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.replaceAll("\r", "")]));
  const tree = { name: "app", paths: Object.keys(read), read: (file) => read[file], ...history };
  return compare(read, { trees: [tree], editedAt: history.editedAt });
}

describe("a declared setting", () => {
  test.each(["\n", "\r\n"])("is announced when it came after its list, whose lines end in %j", async (end) => {
    const list = { "README.md": page(KEYS)["README.md"].replaceAll("\n", end) };
    const before = [...KEYS, "fuse_amps"];
    const { names, reasonFor } = await audit(
      repository([[struct(before)], [list], [struct([...before, "keep_warm"])]]),
    );
    expect(names).toEqual(["keep_warm"]);
    expect(reasonFor("fuse_amps")).toBe("was there when the list was written, and was passed over");
  });

  test.each([
    ["Kettle", spares(6)],
    ["Usage", []],
  ])("among many new ones is announced only when the page names its set: %s", async (title, announced) => {
    const steps = [[struct(KEYS)], [page(KEYS, title)], [struct([...KEYS, ...spares(6)])]];
    const { names, found } = await audit(repository(steps));
    expect(names).toEqual(announced);
    expect(found.flatMap((group) => group.names)).toEqual(spares(6));
  });

  test("is not promised by a page that only ever had a part of its set", async () => {
    const other = { "tea.md": bullets(...spares(5)) };
    const before = [...spares(5), ...KEYS];
    const steps = [[struct(before)], [{ ...page(KEYS), ...other }], [struct([...before, "keep_warm"])]];
    const { names, reasonFor } = await audit(repository(steps));
    expect(names).toEqual([]);
    expect(reasonFor("keep_warm")).toBe("is new in a set that the page only ever had a part of");
  });

  test("that came with its list in the first commit counts as passed over after a year", async () => {
    const steps = [[{ ...struct([...KEYS, "keep_warm"]), ...page(KEYS) }], [{}]];
    expect((await audit(repository(steps, 30))).names).toEqual(["keep_warm"]);
    expect((await audit(repository(steps, 400))).names).toEqual([]);
  });

  test("is only a lead in a shallow clone, which cannot tell its age", async () => {
    const { root, files } = repository([[struct(KEYS)], [page(KEYS)], [struct([...KEYS, "keep_warm"])]]);
    const shallow = tempTree();
    git(shallow, "clone", "--quiet", "--depth=1", `file://${root}`, "app");
    const { found } = await audit({ root: path.join(shallow, "app"), files });
    expect(found).toMatchObject([{ names: ["keep_warm"], isLead: true }]);
  });
});

test.each([
  ["keepWarm", "feat: keep warm after boiling", true],
  ["keepWarm", "Add Kettle#keep_warm", true],
  ["keepWarm", "Move keepWarm out of the heater", false],
  ["keepWarm", "Add a timer", false],
  ["descale", "Add `descale`", true],
  ["descale", "Allow the timer to descale", false],
])("a new method %s is announced when a commit says that it adds it: %s", async (name, message, isAnnounced) => {
  const steps = [[kettle(METHODS)], [page(METHODS)], [kettle([...METHODS, name]), message]];
  const { found } = await audit(repository(steps));
  expect(found.map(({ names, isLead }) => [names, !isLead])).toEqual([[[name], isAnnounced]]);
});
