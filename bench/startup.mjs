// How long `--help` takes beside a bare Node.
import { execFileSync } from "node:child_process";
import { BIN, median, target } from "./support.mjs";

function time(...args) {
  const started = performance.now();
  execFileSync(process.execPath, args, { stdio: "ignore" });
  return performance.now() - started;
}

// In turns, so that a busy moment hits both alike.
const pairs = Array.from({ length: 31 }, () => [time("-e", "0"), time(BIN, "--help")]);
const bare = median(pairs.map(([node]) => node));
console.log(`node -e 0: ${bare.toFixed(0)} ms`);
target("--help, in ms", Math.round(median(pairs.map(([, help]) => help))), { atMost: Math.round(2 * bare + 100) });
