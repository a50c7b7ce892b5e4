import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { configuredServer } from "../../src/client/target.js";
import { isRunning, processId } from "../../src/embedded/processes.js";
import { BIN } from "../support/cli.js";
import { commit, git, readText, tempTree, writeTree } from "../support/files.js";
import { serve } from "../support/proxy.js";
import { auditWorkspace } from "./support.js";

/** A PATH that leads with a shell script called `name`. */
function pathWith(name, script) {
  const folder = tempTree();
  fs.writeFileSync(path.join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return `${folder}:${process.env.PATH}`;
}

test("an audit ends well with a proxy set and nobody reading its progress", async () => {
  const { server, url } = await serve(() => {});
  const asked = [];
  server.on("connect", (request, socket) => socket.end(() => asked.push(request.url)));
  const workspace = auditWorkspace();
  Object.assign(workspace.env, { https_proxy: url, http_proxy: url, no_proxy: "other.test" });
  const run = workspace.start("run", "--json");
  run.child.stderr.destroy();
  const { code, stdout } = await run.done;
  expect([code, JSON.parse(stdout).complete, asked]).toEqual([0, true, []]);
});

test("the Temporal CLI's names for a client certificate turn TLS on", () => {
  const folder = tempTree({ crt: "certificate", key: "key" });
  const { connection } = configuredServer({
    env: {
      TEMPORAL_CONFIG_FILE: os.devNull,
      TEMPORAL_ADDRESS: "localhost:7233",
      TEMPORAL_TLS_CERT: `${folder}/crt`,
      TEMPORAL_TLS_KEY: `${folder}/key`,
    },
  });
  const { crt, key } = connection.tls.clientCertPair;
  expect([crt, key].map((bytes) => Buffer.from(bytes).toString())).toEqual(["certificate", "key"]);
});

test("on Windows, a pid with another start time is another process", () => {
  const folder = tempTree({ started: "133500000000000001\r\n" });
  vi.stubEnv("PATH", pathWith("powershell", `cat '${folder}/started'`));
  vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => void vi.unstubAllEnvs().restoreAllMocks());
  const id = processId(process.pid);
  expect(isRunning(id)).toBe(true);
  writeTree(folder, { started: "133500000000000002\r\n" });
  expect(isRunning(id)).toBe(false);
});

test("in the image, a uid with no passwd entry is lent one", () => {
  const env = { HOME: "/home/node", PATH: pathWith("id", '[ "$1" != -un ] && echo 4321') };
  const show = 'echo "$LD_PRELOAD"; cat "$NSS_WRAPPER_PASSWD"';
  const output = execFileSync("sh", ["docker/with-passwd.sh", "sh", "-c", show], { env, stdio: "pipe" });
  expect(output.toString()).toBe("libnss_wrapper.so\ndocs-audit:x:4321:4321::/home/node:/bin/sh\n");
});

test("a checkout with autocrlf keeps the line ends of shell scripts", () => {
  const top = tempTree();
  commit(`${top}/origin`, { ".gitattributes": readText(".gitattributes"), "docker/a.sh": "true\n" });
  git(top, "clone", "--quiet", "--config", "core.autocrlf=true", "origin", "clone");
  expect(readText(top, "clone/docker/a.sh")).toBe("true\n");
});

test("output that cannot be written is a failure, not a finding", () => {
  const readOnly = fs.openSync(path.join(tempTree({ out: "" }), "out"), "r");
  onTestFinished(() => fs.closeSync(readOnly));
  const { status, stderr } = spawnSync(process.execPath, [BIN, "--version"], { stdio: ["ignore", readOnly, "pipe"] });
  expect([status, stderr.toString()]).toEqual([3, expect.stringContaining("Cannot write the output")]);
});
