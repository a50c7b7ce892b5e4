import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/fixtures/**"],
    // Tests start real servers and browsers; the limits only catch hangs.
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
