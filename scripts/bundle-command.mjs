// Loading a module costs more than running it, and a command needs hundreds. This joins them into a few chunks behind
// the command's entry. The other modules of dist/ stay as they were compiled, for programs that import them.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "rolldown";

const ENTRY = "dist/cli/program.js";
/** These have files of their own beside their code, or are seldom loaded. */
const APART = /^(@temporalio\/|@secretlint\/|(web-tree-sitter|@babel\/parser|js-yaml|openai|undici|open|log-update)$)/;

export async function bundleCommand() {
  const { output } = await build({
    input: ENTRY,
    platform: "node",
    external: APART,
    plugins: [{ name: "keep-places", transform: { filter: { code: "import.meta" }, handler: keepPlace } }],
    // Node loads CommonJS several times as fast.
    output: {
      dir: "dist/chunks",
      format: "cjs",
      strict: true,
      entryFileNames: "[name].cjs",
      chunkFileNames: "[name].cjs",
      intro: 'const __urlOf = (id) => require("node:url").pathToFileURL(require.resolve(id));',
      comments: { legal: true, jsdoc: false },
    },
  });
  fs.writeFileSync(
    ENTRY,
    'import { createRequire } from "node:module";\n' +
      'export const { runProgram } = createRequire(import.meta.url)("../chunks/program.cjs");\n',
  );
  fs.writeFileSync("dist/chunks/LICENSES.txt", licencesOf(output.flatMap(({ moduleIds = [] }) => moduleIds)));
}

/** A module still finds its files from where it was compiled to, and the Markdown parser its native code. */
function keepPlace(code, id) {
  if (/import\.meta(?!\.url)/.test(code)) this.error(`${id} can use only the url of import.meta.`);
  const [, library] = /.*node_modules[\\/]([^\\/]+)/.exec(id) ?? [];
  const from = library ? createRequire(import.meta.url).resolve(library) : "dist/chunks/program.cjs";
  const way = JSON.stringify(path.relative(path.dirname(from), id).replaceAll("\\", "/"));
  return code.replaceAll("import.meta.url", `new URL(${way}, __urlOf("${library ?? "./program.cjs"}")).href`);
}

/** The libraries that were joined in ask that their notices go with their code. */
function licencesOf(modules) {
  const folders = new Set(modules.flatMap((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []));
  const noticeOf = (folder) => {
    const { name, license } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
    const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} (${license})\n\n${file ? fs.readFileSync(path.join(folder, file), "utf8") : ""}`;
  };
  return [...folders].sort().map(noticeOf).join("\n\n");
}
