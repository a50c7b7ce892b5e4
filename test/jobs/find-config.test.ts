import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadSettings } from "../../src/checks/settings.js";
import { siteOf, steeringOf } from "../../src/jobs/workspace.js";
import { tempTree } from "../support/files.js";

function standIn(top) {
  const spies = [
    vi.spyOn(process, "cwd").mockReturnValue(path.join(top, "audit")),
    vi.spyOn(os, "homedir").mockReturnValue(top),
  ];
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
  });
  return path.join(top, "app");
}

test("check and the jobs find the same workspace beside a repository", async () => {
  const config = '[repos.app]\npath = "~/app"\n[checks]\nlevel = "deep"\n';
  const app = standIn(tempTree({ "audit/config.toml": config, "app/a.md": "" }));
  expect((await loadSettings(app, undefined)).checks.level).toBe("deep");
  expect((await siteOf(app, app)).repo.name).toBe("app");
});

test("both name the fault of a workspace here that cannot tell what it watches", async () => {
  const app = standIn(tempTree({ "audit/config.toml": "[checks]\nlevel = deep\n", "app/a.md": "" }));
  await expect(loadSettings(app, undefined)).rejects.toThrow("config.toml:2");
  await expect(siteOf(app, app)).rejects.toThrow("config.toml:2");
});

test("a path from the home folder leads outside a checkout", () => {
  const isOutside = (folder) => !folder.startsWith("/checkout");
  const steering = steeringOf("/checkout/config.toml", '[repos.a]\npath = "~/private"\n', isOutside);
  expect([...steering.keys()]).toEqual(["[repos.a] path"]);
});

test("a job in a workspace's own folder names the repositories that may be meant", async () => {
  const app = standIn(tempTree({ "audit/config.toml": '[repos.app]\npath = "../app"\n', "app/a.md": "" }));
  const warningsAt = async (folder) => (await siteOf(folder, folder)).workspace.warnings;
  vi.stubEnv("XDG_CACHE_HOME", tempTree());
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await warningsAt(process.cwd())).toEqual([expect.stringContaining("name it: ../app.")]);
  expect(await warningsAt(app)).toEqual([]);
});
