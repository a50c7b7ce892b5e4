import { join } from "../docs/tree.js";
import type { Project } from "./project.js";

/** Whether people are meant to keep their own `.env` in a folder. A committed one is shared on purpose, or reported. */
export function expectsEnvFile(project: Project, folder: string): boolean {
  if (project.tracked?.includes(join(folder, ".env"))) return false;
  return (
    [".env", ".env.example", ".env.sample", ".env.template"].some((name) => project.has(join(folder, name))) ||
    project
      .packages()
      .some(({ folder: own, text, file }) => own === folder && /dotenv/.test(text) && isApplication(file, text))
  );
}

/** A library or a tool that depends on dotenv reads its users' files. */
function isApplication(manifest: string, text: string): boolean {
  return manifest.endsWith("requirements.txt") || /"start":/.test(text);
}
