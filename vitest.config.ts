import fs from "node:fs";
import os from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const files = fs
  .readdirSync("test", { recursive: true, encoding: "utf8" })
  .map((name) => `test/${name.replaceAll("\\", "/")}`)
  .filter((file) => file.endsWith(".test.ts") && !file.startsWith("test/fixtures/"));
/** A mocked module and Temporal's runtime last as long as their process. Other files share what theirs has loaded. */
const isolated = files.filter((file) =>
  /vi\.mock\(|Runtime\.install|installRuntime/.test(fs.readFileSync(file, "utf8")),
);
/** It allows an answer half a second to reach the disk, so it gets the machine to itself. */
const alone = ["test/temporal/faults.test.ts"];

/** The longest files start first, so that none is left to run alone at the end. */
class TemporalFirst extends BaseSequencer {
  override async sort(specifications: TestSpecification[]) {
    const rank = ({ project, moduleId }: TestSpecification) =>
      project.config.isolate ? 0 : moduleId.includes("/test/temporal/") ? 1 : 2;
    return (await super.sort(specifications)).sort((one, other) => rank(one) - rank(other));
  }
}

const common = {
  // Tests start real servers and browsers; the limits only catch hangs.
  testTimeout: 180_000,
  hookTimeout: 300_000,
  setupFiles: ["test/support/each-file.ts"],
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    // Much of a test is waiting for a server or a timer.
    maxWorkers: Math.min(os.availableParallelism() + 2, 8),
    sequence: { sequencer: TemporalFirst },
    projects: [
      { test: { ...common, name: "isolated", include: isolated } },
      { test: { ...common, name: "shared", include: files, exclude: [...isolated, ...alone], isolate: false } },
      { test: { ...common, name: "alone", include: alone, sequence: { groupOrder: 1 } } },
    ],
  },
});
