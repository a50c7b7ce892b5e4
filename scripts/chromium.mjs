import fs from "node:fs";
import path from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const APPS = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:/Program Files/Google/Chrome/Application/chrome.exe",
  "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
];

/** A browser for Playwright's `executablePath`: CHROME_PATH, else an installed one, else Playwright's own. */
export async function findChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const installed = [process.env.CHROME_PATH ?? "", ...onPath, ...APPS].find((file) => fs.existsSync(file));
  if (installed) return installed;
  const own = (await import("playwright-core")).chromium.executablePath();
  return fs.existsSync(own) ? own : undefined;
}
