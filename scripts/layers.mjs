// Fails when an import in src/ points up the layers, or when a step imports Temporal.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** Top first. A part of `src/` may import only what stands after it. */
const LAYERS = `
  cli client worker embedded workflows activities
  scaffold fix diff code-audit audit
  setup checks reports jobs
  inquiry evidence names findings model code
  docs workspace repos common`.match(/\S+/g);
const LAST_WITH_TEMPORAL = "activities";

const source = process.argv[2] ?? fileURLToPath(new URL("../src", import.meta.url));
const layerOf = (file) => file.split(path.sep)[0].replace(/\.[jt]s$/, "");

function faultsOf(file) {
  const rank = LAYERS.indexOf(layerOf(file));
  if (rank < 0) return [`is in no layer. Add "${layerOf(file)}" to scripts/layers.mjs`];
  const imports = fs.readFileSync(path.join(source, file), "utf8").matchAll(/\b(?:from |import\(?\s*)"([.@][^"]+)"/g);
  return [...imports].flatMap(([, name]) => {
    if (name.startsWith("@temporalio/") && rank > LAYERS.indexOf(LAST_WITH_TEMPORAL))
      return `imports ${name}, but steps run without Temporal`;
    if (!name.startsWith(".")) return [];
    const isUp = LAYERS.indexOf(layerOf(path.join(path.dirname(file), name))) < rank;
    return isUp ? `imports ${name}, but imports point down the layers` : [];
  });
}

for (const file of fs.readdirSync(source, { recursive: true }).filter((name) => name.endsWith(".ts"))) {
  for (const fault of faultsOf(file)) {
    console.error(`src/${file} ${fault}.`);
    process.exitCode = 1;
  }
}
