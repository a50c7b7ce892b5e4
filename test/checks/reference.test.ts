import fs from "node:fs";
import http from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkFolder } from "../../src/checks/check-folder.js";
import { RULES } from "../../src/checks/rules/index.js";
import { CHECK_RULES } from "../../src/workspace/config/check-defaults.js";
import { tempTree } from "../support/files.js";
import { repoWithPast } from "./support.js";

const examples = JSON.parse(fs.readFileSync(new URL("../fixtures/rule-examples.json", import.meta.url), "utf8"));

test("the config knows every rule", () => {
  expect(RULES.map(({ id }) => id)).toEqual(CHECK_RULES);
});

test.each(RULES)("$id reports its example", async ({ id, level }) => {
  // `earlier` is committed a year before `files`.
  const { earlier, files } = examples[id];
  const server = http.createServer((_, response) => response.writeHead(404).end());
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  vi.stubEnv("XDG_CACHE_HOME", tempTree());
  onTestFinished(() => {
    server.close();
    vi.unstubAllEnvs();
  });
  const served = JSON.parse(JSON.stringify(files).replaceAll("127.0.0.1:8080", `127.0.0.1:${server.address().port}`));
  const { findings } = await checkFolder([earlier ? repoWithPast(earlier, served) : tempTree(served)], { level });
  expect(findings.map(({ rule }) => rule)).toContain(id);
});
