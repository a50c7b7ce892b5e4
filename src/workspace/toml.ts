import { parse, TomlError } from "smol-toml";
import { z } from "zod";
import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { explainIssue, explainSyntax, mangledPaths } from "./toml-causes.js";
import { type KeyPath, TomlPlaces } from "./toml-lines.js";

/** Something wrong in a file that the user wrote. An error stops a run; a warning is reported and the run goes on. */
export interface Problem {
  file: string;
  line: number;
  level: "error" | "warning";
  message: string;
}

export interface ParsedToml<Value> {
  /** Undefined when the problems leave nothing to work with. */
  value: Value | undefined;
  problems: Problem[];
  /** Makes a problem that points at a key of this file. */
  problemAt(key: KeyPath, message: string, level?: Problem["level"]): Problem;
}

export function parseToml<Schema extends z.ZodType>(
  file: string,
  text: string,
  schema: Schema,
  /** The reader's, if it had to guess the encoding. */
  warning?: string,
): ParsedToml<z.output<Schema>> {
  let places: TomlPlaces | undefined;
  const problemAt = (key: KeyPath, message: string, level: Problem["level"] = "error"): Problem => {
    places ??= new TomlPlaces(text);
    return { file, line: places.lineOf(key), level, message };
  };
  let data: unknown;
  try {
    data = parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // In Shift JIS or GBK, half of a character may look like a backslash.
    const message = explainSyntax(text, error) + (warning ? ` The file ${warning}.` : "");
    const problem: Problem = { file, line: error.line, level: "error", message };
    return { value: undefined, problems: [problem], problemAt };
  }
  const parsed = schema.safeParse(data, { reportInput: true });
  const issues = parsed.error?.issues ?? [];
  const problems = issues.flatMap((issue) => {
    if (issue.code !== "unrecognized_keys") return problemAt(issue.path, explainIssue(issue));
    const known = knownKeys(schema, issue.path);
    return issue.keys.map((key) =>
      problemAt(
        [...issue.path, key],
        `Unknown key "${key}".${didYouMean(key, known) || ` Known keys here: ${known.join(", ")}.`}`,
      ),
    );
  });
  if (warning) problems.push(problemAt([], `The file ${warning}.`, "warning"));
  for (const key of mangledPaths(data)) {
    const why = `In "double quotes", \\n, \\t and the like are control characters`;
    problems.push(problemAt(key, `${why}. Write paths with forward slashes, or in 'single quotes'.`, "warning"));
  }
  if (parsed.success || issues.some((issue) => issue.code !== "unrecognized_keys"))
    return { value: parsed.data, problems, problemAt };
  // Without its unknown keys the file can still be checked further, so one pass shows every problem.
  for (const issue of issues) {
    if (issue.code === "unrecognized_keys")
      for (const key of issue.keys) delete (issue.input as Record<string, unknown>)[key];
  }
  return { value: schema.safeParse(data).data, problems, problemAt };
}

export function formatProblem({ file, line, message }: Problem): string {
  return `${file}:${line}: ${message}`;
}

/** The value, unless any problem is an error. */
export function valueOrThrow<Value>({ value, problems }: { value: Value | undefined; problems: Problem[] }): Value {
  const errors = problems.filter((problem) => problem.level === "error");
  if (value === undefined || errors.length > 0) throw new UsageError(errors.map(formatProblem).join("\n"));
  return value;
}

/** The keys that the table at `key` may hold. */
function knownKeys(schema: z.core.$ZodType | undefined, key: KeyPath): string[] {
  if (schema instanceof z.ZodObject) {
    return key.length === 0 ? Object.keys(schema.shape) : knownKeys(schema.shape[String(key[0])], key.slice(1));
  }
  if (schema instanceof z.ZodArray) return knownKeys(schema.element, key.slice(1));
  if (schema instanceof z.ZodRecord) return knownKeys(schema.valueType, key.slice(1));
  const isWrapper =
    schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return isWrapper ? knownKeys(schema.unwrap(), key) : [];
}
