import { isExhibit } from "../../code-audit/file-roles.js";
import { dig, entriesAt, isTable, listAt, stringAt, stringsAt, stringsUnder } from "../../docs/data.js";
import type { Tree } from "../../docs/tree.js";

export interface Service {
  name: string;
  image: string;
  ports: string[];
  needs: string[];
  file: string;
}

export interface Pipeline {
  file: string;
  triggers: string[];
  jobs: string[];
}

const COMPOSE = /^([^/]+\/)?(docker-)?compose\.ya?ml$/;
const DEPLOYMENT =
  /(^|\/)(Dockerfile|Containerfile|Procfile|fly\.toml|render\.yaml|serverless\.yml|Chart\.yaml|kustomization\.yaml|[\w-]+\.service)$/;
const NOT_DEPLOYED = /(^|\/)(\.|docs?\/|website\/)/;

function ownFiles(tree: Tree, name: RegExp): string[] {
  return tree.files.filter((file) => name.test(file) && !isExhibit(file) && !NOT_DEPLOYED.test(file));
}

export function servicesIn(tree: Tree): Service[] {
  return ownFiles(tree, COMPOSE).flatMap((file) =>
    entriesAt(tree.data(file), "services").map(([name, service]) => ({
      name,
      image: stringAt(service, "image") ?? "",
      ports: listAt(service, "ports").flatMap((port) => (isTable(port) ? [] : String(port))),
      needs: namesAt(service, "depends_on"),
      file,
    })),
  );
}

/** The files that say how the product is deployed, each with the lines that start it or open a port. */
export function deploymentsIn(tree: Tree): { file: string; lines: string[] }[] {
  return ownFiles(tree, DEPLOYMENT).map((file) => {
    // Only the last stage of a Dockerfile is run.
    const text =
      tree
        .text(file)
        .split(/^FROM /m)
        .at(-1) ?? "";
    const starts = file.endsWith("Procfile") ? /^\w+:.*/gm : /^(EXPOSE |CMD |ENTRYPOINT |ExecStart=).*[^\\\n]$/gm;
    return { file, lines: text.match(starts) ?? [] };
  });
}

export function pipelinesIn(tree: Tree): Pipeline[] {
  return tree.files.flatMap((file): Pipeline[] => {
    if (/^\.(github|forgejo|gitea)\/workflows\/[^/]+\.ya?ml$|^\.circleci\/config\.yml$/.test(file))
      return [{ file, triggers: namesAt(tree.data(file), "on"), jobs: namesAt(tree.data(file), "jobs") }];
    if (file !== ".gitlab-ci.yml")
      return /^(Jenkinsfile|\.travis\.yml|azure-pipelines\.yml)$/.test(file) ? [{ file, triggers: [], jobs: [] }] : [];
    const jobs = entriesAt(tree.data(file)).filter(
      ([name, job]) => !name.startsWith(".") && (dig(job, "script") ?? stringsUnder(job, "extends")[0]) !== undefined,
    );
    return [{ file, triggers: [], jobs: jobs.map(([name]) => name) }];
  });
}

export function ownersIn(tree: Tree): { pattern: string; owners: string[]; file: string }[] {
  const file = [".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS"].find((one) =>
    tree.has(one),
  );
  if (file === undefined) return [];
  return [...tree.text(file).matchAll(/^([^\s#[^]\S*)[ \t]+([^#\n]*@[^#\n]*)/gm)].map(
    ([, pattern = "", names = ""]) => ({
      pattern,
      owners: names.trim().split(/\s+/),
      file,
    }),
  );
}

/** YAML gives names as one string, a list or the keys of a table. */
function namesAt(value: unknown, key: string): string[] {
  return [...stringsAt(value, key), ...entriesAt(value, key).map(([name]) => name)];
}
