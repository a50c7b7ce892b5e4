import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { bundleCommand } from "./bundle-command.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

fs.rmSync("dist", { recursive: true, force: true });
// `npm run typecheck` checks the source's types, which takes most of the time. Only the browser's are checked here.
const compiled = [compile("src/reports/html/browser"), compile(".", "--noCheck")].every(Boolean);
fs.copyFileSync("src/reports/html/browser/style.css", "dist/reports/html/browser/style.css");
fs.chmodSync("dist/cli/main.js", 0o755);
const modules = fs.readdirSync("dist", { recursive: true }).filter((file) => file.endsWith(".js"));
// What one build has cached, no other may use.
fs.writeFileSync("dist/release.txt", hashOf(["package.json", ...modules.sort().map((file) => `dist/${file}`)]));
await bundleCommand();
fs.writeFileSync("dist/workflow-bundle.js", await workflowBundle());
if (compiled) fs.writeFileSync("dist/.built", "");
else process.exitCode = 1;

function compile(project, ...flags) {
  return (
    spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", project, ...flags], { stdio: "inherit" })
      .status === 0
  );
}

/** Bundling takes seconds, so the last bundle is kept for as long as the files that went into it stay the same. */
async function workflowBundle() {
  const cache = "node_modules/.cache/docs-audit/workflow-bundle.json";
  const kept = fs.existsSync(cache) ? JSON.parse(fs.readFileSync(cache, "utf8")) : undefined;
  if (kept && kept.hash === hashOf(kept.inputs)) return kept.code;

  const { bundleWorkflowCode, DefaultLogger } = await import("@temporalio/worker");
  const inputs = ["package-lock.json", "scripts/build.mjs"];
  const noteInputs = ({ compilation }) =>
    inputs.push(
      ...[...compilation.fileDependencies]
        .map((file) => path.relative(".", file))
        .filter((file) => /^dist.*\.js$/.test(file) && fs.existsSync(file)),
    );
  const { code } = await bundleWorkflowCode({
    workflowsPath: path.resolve("dist/workflows/index.js"),
    logger: new DefaultLogger("WARN"),
    webpackConfigHook: (config) => ({
      ...config,
      // Every worker decodes the map twice as it starts. Lines are enough for a stack trace.
      devtool: "inline-nosources-cheap-source-map",
      // The published bundle should not name the folder that it was built in.
      output: { ...config.output, devtoolModuleFilenameTemplate: "[resource-path]" },
      plugins: [...(config.plugins ?? []), (compiler) => compiler.hooks.done.tap("inputs", noteInputs)],
    }),
  });
  fs.mkdirSync(path.dirname(cache), { recursive: true });
  fs.writeFileSync(`${cache}.${process.pid}.tmp`, JSON.stringify({ inputs, hash: hashOf(inputs), code }));
  fs.renameSync(`${cache}.${process.pid}.tmp`, cache);
  return code;
}

function hashOf(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(fs.existsSync(file) ? fs.readFileSync(file) : "absent");
  return hash.digest("hex");
}
