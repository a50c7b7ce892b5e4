import path from "node:path";
import { UsageError } from "../common/errors.js";
import { readOptionalText } from "../repos/text.js";
import { CHECK_DEFAULTS } from "../workspace/config/check-defaults.js";
import type { Config } from "../workspace/config/schema.js";
import { configFor } from "../workspace/find-config.js";

/** Hugo, Zola and Cargo also have a config.toml. Only one with a table that `check` uses is of interest. */
const HAS_OUR_TABLES = /^[ \t]*(\[[ \t]*(checks[\].\s]|ignore[ \t]*\])|checks[ \t]*[.=])/m;

export type Settings = Pick<Config, "checks"> & Partial<Pick<Config, "ignore">>;

/** The settings for a folder, from `given` or else from the config that is found for it. */
export async function loadSettings(folder: string, given: string | undefined): Promise<Settings> {
  const file = given === undefined ? configFor(folder, (_, text) => HAS_OUR_TABLES.test(text)) : path.resolve(given);
  if (file === undefined) return { checks: CHECK_DEFAULTS };
  const text = readOptionalText(file);
  if (text === undefined) throw new UsageError(`${file} does not exist. Check --config.`);
  const [{ parseToml, valueOrThrow }, { configSchema }] = await Promise.all([
    import("../workspace/toml.js"),
    import("../workspace/config/schema.js"),
  ]);
  return valueOrThrow(parseToml(file, text, configSchema));
}
