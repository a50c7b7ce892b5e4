// Loading a module costs more than running it, and `check` needs over a hundred. This joins them into one.
import path from "node:path";
import { build } from "rolldown";

const ENTRY = "dist/checks/check-folder.js";
/** Its classes are told apart by `instanceof`, so there must be one copy. */
const SHARED = path.resolve("dist/common/errors.js");

export async function bundleCheck() {
  const fromEntry = (file) => `./${path.relative(path.dirname(ENTRY), file).replaceAll("\\", "/")}`;
  const keepApart = (source, importer, { kind }) => {
    if (importer === undefined) return null;
    if (!source.startsWith(".")) return { id: source, external: true };
    const file = path.resolve(path.dirname(importer), source);
    return kind === "dynamic-import" || file === SHARED ? { id: fromEntry(file), external: true } : null;
  };
  await build({
    input: ENTRY,
    platform: "node",
    makeAbsoluteExternalsRelative: false,
    plugins: [{ name: "keep-apart", resolveId: keepApart }],
    output: { file: ENTRY, format: "esm", comments: false },
  });
}
