import path from "node:path";
import { unitIds } from "../../src/evidence/bundle.js";
import { openEvidence } from "../../src/evidence/index.js";
import { afterReview } from "../../src/evidence/memory.js";
import { loadManifest } from "../../src/workspace/manifest.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { tempTree, writeTree } from "./files.js";

export const PAGE = `# Upload

Call \`upload(path)\` to send a file to the bucket.

## Retries

A failed upload is tried again \`retries\` times.
`;

export const SOURCE = `def upload(path, retries=3):
    """Send a file to the bucket."""
    if retries > 10:
        raise ValueError("an upload is tried at most 10 times")
    return path


def _parse_colour(text):
    return tuple(int(part, 16) for part in text.split(":"))
`;

/** A page whose list lacks the last of `parameters`, which rules then report. */
export const listed = (parameters = "retries=3, chunk_size=1") => ({
  "docs/upload.md": `${PAGE}\n## Options\n\n- \`path\`: the file.\n- \`public\`: for all.\n- \`retries\`: tries.\n`,
  "src/upload.py": SOURCE.replace("retries=3", `public=False, ${parameters}`),
});

export const manifestFor = (paths = ["src"], head = "") =>
  `${head}\n[[pages]]\nid = "upload"\npath = "docs/upload.md"\n\n[[sources]]\nrepo = "app"\npaths = ${JSON.stringify(paths)}\n`;

/** Distinct made-up words, so that generated units say different things. */
export const wordFor = (number) =>
  `z${[...String(number)].map((digit) => ["ba", "ko", "du", "fi", "go", "hu", "ja", "lo", "mi", "nu"][digit]).join("")}k`;

/** `count` functions that all bear on the upload page. */
export const manyUploads = (count, from = 0) =>
  Array.from({ length: count }, (_, index) => wordFor(from + index))
    .map(
      (word) =>
        `def upload_${word}(path):\n    """Upload to the ${word} bucket with ${word}x retries."""\n    return path\n`,
    )
    .join("\n\n");

/** A repository "app" with one page and its source, and a workspace beside it. Each survey is a new audit's. */
export function project(files = {}, { manifest = manifestFor(), config = "" } = {}) {
  const top = tempTree({
    "config.toml": `${config}\n[repos.app]\npath = "app"\n`,
    "manifests/files.toml": `docs_repo = "app"\n${manifest}`,
  });
  const root = path.join(top, "app");
  const write = (changes) => writeTree(root, changes);
  write({ "docs/upload.md": PAGE, "src/upload.py": SOURCE, ...files });
  const workspace = loadWorkspace(path.join(top, "config.toml"));
  const area = loadManifest(workspace, "files");
  const surveys = async (evidence = openEvidence(workspace), signal = undefined) => {
    const all = [];
    for await (const survey of evidence.survey(area, signal)) all.push(survey);
    return all;
  };
  const survey = async () => (await surveys())[0];
  const plan = async (memory = undefined, options = {}) =>
    (await survey()).plan(memory, { deep: false, rotation: false, ...options });
  return { top, root, workspace, manifest: area, write, surveys, survey, plan };
}

export const unitsOf = (...bundles) => bundles.flatMap(({ evidence }) => evidence.flatMap(({ units }) => units));
export const textOf = (...bundles) =>
  unitsOf(...bundles)
    .map(({ text }) => text)
    .join("\n");
export const bytesOf = (bundle) => Buffer.byteLength(JSON.stringify(bundle));

/** The memory that an audit stores once a model has seen all of the plan. */
export const reviewed = ({ memory, bundles }) => afterReview(memory, unitIds(bundles));
