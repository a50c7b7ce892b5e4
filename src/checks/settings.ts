import path from "node:path";
import { UsageError } from "../common/errors.js";
import { entriesAt, parseData, stringAt } from "../docs/data.js";
import { realPath } from "../repos/paths.js";
import { readOptionalText, readTextFile } from "../repos/text.js";
import { CHECK_DEFAULTS } from "../workspace/config/check-defaults.js";
import type { Config } from "../workspace/config/schema.js";

/** Hugo, Zola and Cargo also have a config.toml. Only one with a table that `check` uses is of interest. */
const HAS_OUR_TABLES = /^[ \t]*(\[[ \t]*(checks[\].\s]|ignore[ \t]*\])|checks[ \t]*[.=])/m;

export type Settings = Pick<Config, "checks"> & Partial<Pick<Config, "ignore">>;

/** The settings for a folder: from `given`, else the nearest config above it, else a workspace here that watches it. */
export async function loadSettings(folder: string, given: string | undefined): Promise<Settings> {
  const file =
    given === undefined
      ? (configsAbove(folder)[0] ?? configsAbove(process.cwd()).find((one) => watches(one, folder)))
      : path.resolve(given);
  if (file === undefined) return { checks: CHECK_DEFAULTS };
  const text = readOptionalText(file);
  if (text === undefined) throw new UsageError(`${file} does not exist. Check --config.`);
  const [{ parseToml, valueOrThrow }, { configSchema }] = await Promise.all([
    import("../workspace/toml.js"),
    import("../workspace/config/schema.js"),
  ]);
  return valueOrThrow(parseToml(file, text, configSchema));
}

function configsAbove(folder: string): string[] {
  const own = ["config.toml", ".docs-audit/config.toml"]
    .map((name) => path.join(folder, name))
    .filter((file) => HAS_OUR_TABLES.test(textOf(file)));
  const isTop = path.dirname(folder) === folder;
  return isTop ? own : [...own, ...configsAbove(path.dirname(folder))];
}

function watches(config: string, folder: string): boolean {
  return entriesAt(parseData("toml", textOf(config)).value, "repos").some(([, repo]) => {
    const root = realPath(path.resolve(path.dirname(config), stringAt(repo, "path")?.replaceAll("\\", "/") ?? ""));
    return root !== undefined && `${folder}${path.sep}`.startsWith(`${root}${path.sep}`);
  });
}

function textOf(file: string): string {
  const read = readTextFile(file);
  return read.ok ? read.text : "";
}
