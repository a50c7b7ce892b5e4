// Runs before `npm start`, `npm test` and `npm run bench`, so that each works in a fresh clone.
// As `prepare`, it also serves a global install from git, in which npm leaves the build tools out.
// Everything that it prints goes to stderr: stdout belongs to the command that follows.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { findChromium } from "./chromium.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

if (!isInstalled())
  step("Installing dependencies", "npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund");
if (!isBuilt()) step("Building", `"${process.execPath}" scripts/build.mjs`);
if (process.env.npm_lifecycle_event === "pretest") await ensureChromium();

function isInstalled() {
  return Object.entries(readJson("package-lock.json").packages).every(
    ([folder, { version, optional }]) => !folder || optional || readJson(`${folder}/package.json`)?.version === version,
  );
}

function isBuilt() {
  const builtAt = fs.statSync("dist/.built", { throwIfNoEntry: false })?.mtimeMs ?? 0;
  // A folder's time shows that a file was deleted from it.
  const sources = fs.readdirSync("src", { recursive: true }).map((name) => path.join("src", name));
  const inputs = [
    "src",
    ...sources,
    "tsconfig.json",
    "package-lock.json",
    "scripts/build.mjs",
    "scripts/bundle-command.mjs",
  ];
  return inputs.every((file) => fs.statSync(file).mtimeMs <= builtAt);
}

async function ensureChromium() {
  if (await findChromium()) return;
  if (process.getuid?.() === 0 && fs.existsSync("/etc/debian_version")) {
    run("Installing Chromium", "apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y chromium");
    if (await findChromium()) return;
  }
  run("Fetching Chromium", `"${process.execPath}" node_modules/playwright-core/cli.js install --no-shell chromium`);
  if (await findChromium()) return;
  console.error("The tests need a browser. Install Chromium or Google Chrome, or set CHROME_PATH to one.");
  process.exit(1);
}

function step(label, command) {
  if (run(label, command)) return;
  console.error(`${label} failed: ${command}`);
  process.exit(1);
}

function run(label, command) {
  console.error(`${label}…`);
  return spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] }).status === 0;
}

function readJson(file) {
  return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : undefined;
}
