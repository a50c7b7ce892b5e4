// Loading a module costs more than running it, and `check` needs 150. This joins them into one.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const ENTRY = "dist/checks/check-folder.js";
/** Its classes are told apart by `instanceof`, so there must be one copy. */
const SHARED = path.resolve("dist/common/errors.js");
/** It loads the parser's native code from beside itself, so it stays where it is installed. */
const NATIVE = 'new URL("../index.js", import.meta.resolve("satteri"))';

export async function bundleCheck() {
  const native = new URL("../index.js", import.meta.resolve("satteri"));
  const names = Object.keys(await import(native)).filter((name) => name !== "default");
  const plugin = {
    name: "keep-apart",
    resolveId(source, importer, { kind }) {
      if (importer === undefined || !source.startsWith(".")) return null;
      const file = path.resolve(path.dirname(importer), source);
      const id = `./${path.relative(path.dirname(ENTRY), file).replaceAll("\\", "/")}`;
      return kind === "dynamic-import" || file === SHARED ? { id, external: true } : null;
    },
    load: (id) => (id === fileURLToPath(native) ? `export const { ${names} } = await import(${NATIVE});` : null),
  };
  const { output } = await build({
    input: ENTRY,
    platform: "node",
    makeAbsoluteExternalsRelative: false,
    plugins: [plugin],
    output: { file: ENTRY, format: "esm", comments: { legal: true, jsdoc: false } },
  });
  fs.writeFileSync(ENTRY.replace(/js$/, "LICENSES.txt"), licencesOf(output[0].moduleIds));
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
