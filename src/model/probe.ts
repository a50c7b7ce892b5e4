import { z } from "zod";
import type { Workspace } from "../workspace/workspace.js";
import { chat } from "./client.js";
import { modelSettings } from "./settings.js";

/** Makes one tiny call and returns the model's name; undefined when none is configured. Throws `ModelError`. */
export async function probeModel(workspace: Workspace): Promise<string | undefined> {
  const settings = modelSettings(workspace);
  if (!settings) return undefined;
  const question = {
    name: "probe",
    instructions: 'Answer with the JSON {"ok":true}.',
    input: "Ready?",
    schema: z.object({ ok: z.boolean() }),
  };
  await chat({ ...settings, timeout_minutes: Math.min(settings.timeout_minutes, 1) }, question, 256);
  return settings.name;
}
