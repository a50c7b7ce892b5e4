// Large made-up projects, with a model that answers at once. Usage: node bench/scale.mjs [AREASxPAGES]...
import fs from "node:fs";
import path from "node:path";
import proto from "@temporalio/proto";
import { gapAt, quietModel, startModelServer } from "../test/support/model-server.mjs";
import { historiesOf, startTemporal } from "../test/support/temporal.mjs";
import { measureRun } from "./measure-run.mjs";
import { git, scratchFolder, target } from "./support.mjs";

const SYLLABLES = "ba ce di fo gu ha je ki lo mu na pe ri so tu va we xi yo zu".split(" ");
const wordOf = (number) =>
  [...(number + 8000).toString(20)].map((digit) => SYLLABLES[Number.parseInt(digit, 20)]).join("");

/** Each page has a source file of its own, with ten functions, of which it documents eight. */
function makeProject(areas, pagesPerArea) {
  const top = scratchFolder();
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(top, name)), { recursive: true });
    fs.writeFileSync(path.join(top, name), text);
  };
  write("audit/config.toml", '[repos.app]\npath = "../app"\n');
  for (let area = 0; area < areas; area++) {
    const topics = Array.from({ length: pagesPerArea }, (_, page) => wordOf(area * pagesPerArea + page));
    for (const topic of topics) {
      const names = "open close read write scan merge split count purge rotate"
        .split(" ")
        .map((verb) => `${verb}_${topic}`);
      const section = (name) => `## ${name}\n\nCall \`${name}(items, limit)\` to work on the ${topic} items.\n`;
      const definition = (name) =>
        `def ${name}(items, limit=10):\n    """Work on ${topic} items."""\n    if len(items) > 4096:\n        raise ValueError("${name} takes at most 4096 items")\n    return items[:limit]\n`;
      write(`app/docs/${area}/${topic}.md`, [`# ${topic}\n`, ...names.slice(0, 8).map(section)].join("\n"));
      write(`app/src/area${area}/${topic}.py`, names.map(definition).join("\n\n"));
    }
    const entry = (topic) =>
      `[[pages]]\nid = "${topic}"\npath = "docs/${area}/${topic}.md"\n[[sources]]\napplies_to = ["${topic}"]\npaths = ["src/area${area}/${topic}.py"]\n`;
    write(`audit/manifests/area${area}.toml`, topics.map(entry).join(""));
  }
  const app = path.join(top, "app");
  git(app, "init", "--quiet");
  git(app, "add", "--all");
  git(app, "-c", "user.name=Bench", "-c", "user.email=bench@example.com", "commit", "--quiet", "--message", "All");
  return path.join(top, "audit");
}

/** The largest history and event in the workspace's database. */
async function largestHistory(workspace) {
  const home = path.join(workspace, "state/temporal");
  const database = fs.readdirSync(home).find((name) => name.endsWith(".db"));
  const temporal = await startTemporal("--db-filename", path.join(home, database));
  const histories = (await historiesOf(temporal.client).finally(temporal.stop)).map(({ history }) => history.events);
  const sizes = histories.map((events) =>
    events.map((event) => proto.temporal.api.history.v1.HistoryEvent.encode(event).finish().length),
  );
  return {
    events: Math.max(...sizes.map((events) => events.length)),
    bytes: Math.max(...sizes.map((events) => events.reduce((sum, size) => sum + size))),
    eventBytes: Math.max(...sizes.map((events) => Math.max(...events))),
  };
}

async function audit(shape) {
  const [areas, pagesPerArea] = shape.split("x").map(Number);
  const workspace = makeProject(areas, pagesPerArea);
  let reviews = 0;
  const model = await startModelServer((request) => {
    // One page in ten has a gap.
    const gap =
      request.kind === "page_review" && reviews++ % 10 === 0 && gapAt(request.input, "takes at most 4096 items");
    model.requests.length = 0;
    return gap ? { ...quietModel(request), gaps: [gap] } : undefined;
  });
  const run = await measureRun(workspace, [], { OPENAI_BASE_URL: model.url }).finally(model.close);
  const history = await largestHistory(workspace);
  console.log(
    `\n${areas} x ${pagesPerArea} pages: ${run.seconds.toFixed(1)} s, of which ${run.cpuSeconds.toFixed(1)} s CPU`,
  );
  target("pages reviewed", run.digest.pages.reviewed, { atLeast: areas * pagesPerArea });
  target("review calls", reviews, { atMost: areas * pagesPerArea });
  target("peak memory, in MB", Math.round(run.peakMb), { atMost: 1500 });
  target("longest stall of the event loop, in s (a heartbeat times out at 15)", run.stallSeconds, { atMost: 10 });
  target("events in the longest history", history.events, { atMost: 51_200 });
  target("largest history, in MiB", history.bytes / 2 ** 20, { atMost: 50 });
  target("largest event, in MiB", history.eventBytes / 2 ** 20, { atMost: 2 });
  return run.seconds;
}

const shapes = process.argv.slice(2);
for (const shape of shapes) await audit(shape);
if (shapes.length === 0) {
  for (const [small, large] of [
    ["7x48", "70x48"],
    ["1x250", "1x2500"],
  ]) {
    const [smallSeconds, largeSeconds] = [await audit(small), await audit(large)];
    target("time for ten times the pages", largeSeconds / smallSeconds, { atMost: 12 });
  }
}
