import { spawnSync } from "node:child_process";
import path from "node:path";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { readJson, readText } from "../support/files.js";
import { project } from "./support.js";

test("the generated files are up to date", () => {
  const script = path.join(import.meta.dirname, "../../scripts/generate.mjs");
  const { status, stderr } = spawnSync(process.execPath, [script, "--check"], { encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

test("what init writes names a schema on disk, which accepts it and refuses a slip", async () => {
  const { root, run } = project();
  await run("init");
  for (const file of ["config.toml", "manifests/docs.toml"]) {
    const text = readText(root, file);
    const schema = readJson(root, path.dirname(file), /^#:schema (.+)/.exec(text)[1]);
    const isValid = addFormats(new Ajv()).compile(schema);
    expect(isValid(parse(text))).toBe(true);
    expect(isValid(parse(`keywrods = []\n${text}`))).toBe(false);
  }
});
