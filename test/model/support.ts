import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { z } from "zod";
import { Conversation } from "../../src/model/conversation.js";
import { modelSettings } from "../../src/model/settings.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { tempTree } from "../support/files.js";
import { startModelServer } from "../support/model-server.mjs";

export const KEY = "sk-test-0123456789abcdef";
export const QUESTION = { name: "sum", instructions: "Add.", input: "1 + 1", schema: z.object({ sum: z.number() }) };

export async function setUp(handler, config = "", envFor = () => ({})) {
  const model = await startModelServer(handler);
  onTestFinished(model.close);
  const loaded = loadWorkspace(path.join(tempTree({ "config.toml": `[model]\n${config}` }), "config.toml"));
  const workspace = { ...loaded, env: { OPENAI_BASE_URL: model.url, OPENAI_API_KEY: KEY, ...envFor(model.url) } };
  const open = (subject = "s") =>
    new Conversation({ workspace, settings: modelSettings(workspace), auditId: "audit", subject });
  const failure = (question = QUESTION) =>
    open()
      .ask(question)
      .then(
        () => expect.unreachable(),
        (error) => error,
      );
  return { model, workspace, open, failure };
}

export const refusal = (status, error, headers) => ({ status, headers, body: { error } });
