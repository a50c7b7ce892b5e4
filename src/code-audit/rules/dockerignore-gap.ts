import picomatch from "picomatch";
import { quoted } from "../../checks/rule.js";
import { folderOf, join, nameOf } from "../../docs/tree.js";
import { expectsEnvFile } from "../env-files.js";
import { isExhibit } from "../file-roles.js";
import type { Rule } from "../rule.js";

const COPIES_ALL = /^\s*(?:COPY|ADD)\s+(?:--(?!from)\S+\s+)*\.\/?\s+\S+\s*$/i;
/** The others are small, and do no harm in an image. */
const HARMFUL = /^(node_modules|target|obj|\.next)$/;

export const dockerignoreGap: Rule = {
  id: "dockerignore-gap",
  domain: "structure",
  severity: "low",
  tier: "list",
  effort: "small",
  summary: "A Dockerfile copies its whole folder, and `.dockerignore` lets build output or `.env` in.",
  fix: "Add a line for each.",
  *checkAll(project) {
    const reported = new Set<string>();
    for (const dockerfile of project.files.filter(
      (file) => /(^|\/)Dockerfile(\.\w+)?$/.test(file) && !isExhibit(file),
    )) {
      const folder = folderOf(dockerfile);
      const row = project
        .text(dockerfile)
        .split("\n")
        .findIndex((line) => COPIES_ALL.test(line));
      // With no manifest beside it, it is built from a folder that only the command line names.
      const packages = project.packages().filter((each) => each.folder === folder);
      const path = project.has(`${dockerfile}.dockerignore`)
        ? `${dockerfile}.dockerignore`
        : join(folder, ".dockerignore");
      if (row < 0 || packages.length === 0 || reported.has(path)) continue;
      reported.add(path);
      const made = packages.flatMap((own) => own.stack.makes(own));
      const wanted = [
        ...made.filter((name) => HARMFUL.test(name)),
        ...(expectsEnvFile(project, folder) ? [".env"] : []),
      ];
      const names = [...new Set(wanted)].filter((name) => !isLeftOut(name, project.text(path)));
      if (names.length === 0) continue;
      yield {
        ...{
          path,
          line: 1,
          subject: "",
          names,
          replacement: { from: "", to: names.join("\n") },
          cites: [{ path: dockerfile, line: row + 1 }],
        },
        message: `${quoted(nameOf(dockerfile))} copies the whole folder, and nothing keeps ${names.map(quoted).join(", ")} out of the build.`,
      };
    }
  },
};

/** Docker's patterns start at the top of the folder, and the last one that matches decides. */
function isLeftOut(name: string, dockerignore: string): boolean {
  const decisive = dockerignore
    .split("\n")
    .map((line) => line.trim())
    .findLast((line) => {
      const glob = line.replace(/^!?\.?\/|^!|\/\**$/g, "");
      return glob !== "" && !line.startsWith("#") && picomatch.isMatch(name, glob, { dot: true });
    });
  return decisive !== undefined && !decisive.startsWith("!");
}
