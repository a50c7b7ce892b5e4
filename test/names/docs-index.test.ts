import { expect, test } from "vitest";
import { openEvidence } from "../../src/evidence/index.js";
import { project } from "../support/evidence.js";

const filler = "Some words about something else.\n\n".repeat(30);
const indexOf = (files) => {
  const { workspace, manifest } = project(files);
  return openEvidence(workspace).docs(manifest);
};

test("finds a name in any case style, as a whole name only", async () => {
  const docs = await indexOf({
    "docs/a.md": "Set `maxChunkSize`.",
    "docs/b.md": "Pass --max-chunk-size or MAX_CHUNK_SIZE.",
    "docs/c.md": "Set max_chunk_size_limit, the max chunk size.",
    "docs/d.md": "```yaml\nserver:\n  port: 80\n```",
    "CHANGELOG.md": "Added max_chunk_size.",
  });
  expect(docs.pagesMentioning("max_chunk_size")).toEqual(["docs/a.md", "docs/b.md"]);
  expect(docs.pagesMentioning("server.port")).toEqual(["docs/d.md"]);
  expect(docs.pagesMentioning("min_chunk_size")).toEqual([]);
});

test("gives the best short passages, at their lines in the saved file", async () => {
  const docs = await indexOf({
    "docs/snippets/long.md": filler,
    "docs/limits.md": `# Limits\n\n--8<-- "docs/snippets/long.md"\n\n## Chunks\n\nA \`chunkSize\` above 4096 bytes is refused.\n`,
    "docs/other.md": `# Other\n\n${filler}A byte has eight bits.\n`,
  });
  const [best, ...rest] = docs.search("Chunks larger than 4096 bytes are refused", ["chunk_size"], 2);
  expect(best).toEqual({ path: "docs/limits.md", line: 5, text: expect.stringContaining("is refused") });
  expect(best.text.length).toBeLessThan(100);
  expect(rest.map(({ path }) => path)).toEqual(["docs/other.md"]);
  expect(docs.search("glacier", [], 3)).toEqual([]);
});

test("does not take an audit's own reports and prompts for docs", async () => {
  const config =
    '[paths]\nartifacts_dir = "app/out/runs"\npending_artifacts_dir = "app/out/pending"\nprompts_dir = "app/prompts"';
  const paths = ["out/runs/1/report.md", "out/pending/2/report.md", "prompts/review.md", "out/guide.md"];
  const { workspace, manifest } = project(Object.fromEntries(paths.map((path) => [path, "`chunk_size`"])), { config });
  expect((await openEvidence(workspace).docs(manifest)).pagesMentioning("chunk_size")).toEqual(["out/guide.md"]);
});
