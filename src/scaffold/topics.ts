import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import type { Facts } from "./facts/index.js";

/** A page that a project may lack. Its id names its template, and its file. */
export interface Topic {
  id: string;
  title: string;
  /** The names, in lower case with spaces, of a page, folder or section that covers it. */
  names: RegExp;
  /** Default: always. */
  applies?: ((facts: Facts) => boolean) | "on request";
}

const any = (...lists: unknown[][]): boolean => lists.some(({ length }) => length > 0);

export const TOPICS: Topic[] = [
  {
    id: "architecture",
    title: "Architecture",
    names:
      /\barchitect(ure|ural overview)\b|^(design|internals?|system design|(code(base)?|project|repo(sitory)?) (overview|structure|layout|guide|tour))$/,
  },
  {
    id: "tech-stack",
    title: "Tech stack",
    names: /^((tech(nology|nical)? )?stack( and features)?|technologies( used)?|built with)$/,
  },
  {
    id: "development",
    title: "Development",
    names:
      /^(local |\w+end )?develop(ment|ing|ers?)( (guide|setup|environment|workflow|locally))?$|^(hacking|dev (setup|environment)|building( from source)?)$|^set(ting)? ?up .*\b(development|local|environment)\b/,
  },
  {
    id: "testing",
    title: "Testing",
    names: /^(run(ning)? |writing )?(the )?(unit |\w+end )?(tests?|testing|test suite|specs)( guide| locally)?$/,
  },
  {
    id: "configuration",
    title: "Configuration",
    names:
      /\b(configuration|configuring|environment variables)\b|^(config|configure|settings|options|(cli|command line)( \w+)?)$/,
    applies: ({ variables, flags }) => any(variables, flags),
  },
  {
    id: "api",
    title: "API",
    names: /^((http|rest|web|json) )?apis?( (reference|docs|documentation|endpoints))?$|^(endpoints|routes)$/,
    applies: ({ routes, apiDescriptions }) => any(routes, apiDescriptions),
  },
  {
    id: "database",
    title: "Database schema",
    names: /^(database|db)( (schema|design|structure|model))?$|^(data model|erd)$/,
    applies: ({ tables, migrations }) => any(tables, migrations),
  },
  {
    id: "ui",
    title: "UI guidelines",
    names: /^(ui|ux|front ?end)( (guide(lines)?|components))?$|^design system$/,
    applies: ({ components }) => any(components),
  },
  {
    id: "runbook",
    title: "Runbook",
    names: /^(runbooks?|operations|operating|deploy(ment|ing)?( guide)?|self hosting|on call)$/,
    // A library may have an image, or a database for its tests.
    applies: ({ services, deployments }) =>
      deployments.some(
        ({ file, lines }) =>
          !file.endsWith("erfile") || any(services) || lines.some((line) => line.startsWith("EXPOSE")),
      ),
  },
  {
    id: "decisions",
    title: "Decision records",
    names: /^(adrs?|(architecture |design )?decisions?( records| log)?|rfcs)$/,
  },
  {
    id: "requirements",
    title: "Requirements",
    names: /^((product|functional) requirements|prd)$/,
    applies: "on request",
  },
  {
    id: "principles",
    title: "Principles",
    names: /\b(principles|philosophy)$|^cod(e|ing) (conventions|standards)$/,
    applies: "on request",
  },
  {
    id: "docs-standards",
    title: "Docs standards",
    names: /^(docs|documentation) (standards|style( guide)?|guidelines)$|^writing (docs|documentation)$/,
    applies: "on request",
  },
  { id: "tasks", title: "Task board", names: /^(task board|todo|backlog)$/, applies: "on request" },
];

export const OVERVIEW = "overview";
const EXTRAS = [...TOPICS.flatMap(({ id, applies }) => (applies === "on request" ? id : [])), OVERVIEW];

export function requireExtras(names: string[]): void {
  const unknown = names.find((name) => !EXTRAS.includes(name));
  if (unknown !== undefined)
    throw new UsageError(
      `--with ${unknown}: there is no such page.${didYouMean(unknown, EXTRAS)} Choose from ${EXTRAS.join(", ")}.`,
    );
}

/** A file name or heading as `Topic.names` expects it. */
export function asName(text: string): string {
  return (text.toLowerCase().match(/\p{L}+/gu) ?? []).join(" ");
}
