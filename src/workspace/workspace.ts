import fs from "node:fs";
import path from "node:path";
import { UsageError } from "../common/errors.js";
import { readSettingsFile } from "../repos/text.js";
import { type Config, configSchema } from "./config/schema.js";
import { readEnvFile } from "./env-file.js";
import { configsAbove, placeIn } from "./find-config.js";
import { formatProblem, parseToml, valueOrThrow } from "./toml.js";

export interface Repo {
  name: string;
  /** Absolute. It may not exist. */
  root: string;
  isPrivate: boolean;
}

export type Environment = Readonly<Record<string, string | undefined>>;

type Place =
  | "runs"
  | "pending"
  | "latestRun"
  | "stateFile"
  | "state"
  | "prompts"
  | "manifests"
  | "artifacts"
  | "audits"
  | "answers"
  | "cache"
  | "locks";

export interface Workspace {
  configFile: string;
  root: string;
  config: Config;
  /** What is doubtful in the config, each with its file and line. */
  warnings?: string[];
  repos: ReadonlyMap<string, Repo>;
  /** The process's environment over the workspace's `.env`, without empty values. */
  env: Environment;
  /** Absolute paths. */
  paths: Readonly<Record<Place, string>>;
}

/** The nearest config at or above `folder`. */
export function findConfig(folder: string): string | undefined {
  return configsAbove(folder, fs.existsSync)[0];
}

export function loadWorkspace(given: string | undefined = findConfig(process.cwd())): Workspace {
  if (given === undefined) {
    throw new UsageError(`No config.toml at or above ${process.cwd()}. Run "docs-audit init", or pass --config FILE.`);
  }
  const configFile = path.resolve(given);
  const read = readSettingsFile(configFile);
  if (read === undefined)
    throw new UsageError(`${configFile} does not exist. Check --config, or run "docs-audit init".`);
  const parsed = parseToml(configFile, read.text, configSchema, read.warning);
  const config = valueOrThrow(parsed);
  const root = path.dirname(configFile);
  const at = (written: string): string => placeIn(configFile, written);
  const repos = Object.entries(config.repos).map(([name, repo]) => ({
    name,
    root: at(repo.path),
    isPrivate: repo.visibility === "private",
  }));
  return {
    configFile,
    root,
    config,
    warnings: parsed.problems.map(formatProblem),
    repos: new Map(repos.map((repo) => [repo.name, repo])),
    env: loadEnvironment(root),
    paths: {
      runs: at(config.paths.artifacts_dir),
      pending: at(config.paths.pending_artifacts_dir),
      latestRun: at(config.paths.latest_run_file),
      stateFile: at(config.paths.state_file),
      state: path.dirname(at(config.paths.state_file)),
      prompts: at(config.paths.prompts_dir),
      manifests: at(config.paths.manifests_dir),
      artifacts: at("artifacts"),
      audits: at("artifacts/audits"),
      answers: at("artifacts/answers"),
      cache: at("artifacts/cache"),
      locks: at("artifacts/locks"),
    },
  };
}

function loadEnvironment(root: string): Environment {
  const saved = readEnvFile(path.join(root, ".env"));
  // An empty variable means "not set": even an empty TEMPORAL_API_KEY would turn TLS on.
  return Object.fromEntries([...saved, ...Object.entries(process.env)].filter(([, value]) => value));
}
