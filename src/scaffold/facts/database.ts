import { isExhibit } from "../../code-audit/file-roles.js";
import { groupBy } from "../../common/collections.js";
import { nameOf, type Tree } from "../../docs/tree.js";

export interface Table {
  name: string;
  /** Only where one file states today's schema. */
  columns: string[];
  file: string;
}

const MIGRATIONS =
  /^(.*\/)?(migrations?(\/versions)?|db\/migrate|alembic\/versions)(?=\/(.*\/)?[Vv]?[\da-f]*\d[^/]*(\/[^/]+)?\.(sql|py|rb|php|[jt]s|go|cs|exs)$)/i;
const SQL_NAME = String.raw`((?:["\x60]?\w+["\x60]?\.)?["\x60]?\w+["\x60]?)`;
const SQL_STEP = new RegExp(
  String.raw`\b(create|drop|alter) table (?:if (?:not )?exists )?${SQL_NAME}(?:\s+rename to ${SQL_NAME})?`,
  "gi",
);
/** By file name: a table with its body, and a column in that body. */
const SCHEMAS: [file: RegExp, table: RegExp, column?: RegExp][] = [
  [/\.prisma$/, /^model (\w+) \{([\s\S]*?)^\}/gm, /^[ \t]+(\w+) /gm],
  [/(^|\/)db\/schema\.rb$/, /^ *create_table "(\w+)"([\s\S]*?)^ *end$/gm, /^ *t\.(?!index|check)\w+ "(\w+)"/gm],
  [
    /(^|\/)models(\/\w+)?\.py$/,
    /^class (\w+)\((?:.*\b(?:models|db)\.Model|.*\btable=True)\):(?!(?:\n(?: .*)?)*?abstract_* = True)/gm,
  ],
  [/(^|\/)(models?|tables|orm|db)(\/\w+)?\.py$/, /^ +__tablename__ = ["'](\w+)/gm],
  [/(^|\/)schema(\/[\w-]+)?\.ts$/, /\b(?:pg|mysql|sqlite)Table\(\s*["'](\w+)/g],
];

export function migrationsIn(tree: Tree): { folder: string; files: string[] }[] {
  const own = tree.files.filter((file) => MIGRATIONS.test(file) && !isExhibit(file));
  return [...groupBy(own, (file) => MIGRATIONS.exec(file)?.[0] ?? "")].map(([folder, files]) => ({ folder, files }));
}

/** From a schema or the models. Failing that, what is left when the SQL files have run in order. */
export function tablesIn(tree: Tree): Table[] {
  const own = tree.files.filter((file) => /\.(prisma|rb|py|ts|sql)$/.test(file) && !isExhibit(file));
  const declared = own.flatMap((file) =>
    SCHEMAS.filter(([name]) => name.test(file)).flatMap(([, table, column]) =>
      [...tree.text(file).matchAll(table)].map(([, name = "", body = ""]) => ({
        name,
        columns: column ? [...body.matchAll(column)].map((match) => match[1] ?? "") : [],
        file,
      })),
    ),
  );
  if (declared.length > 0) return declared;
  const scripts = own.filter(
    (file) => file.endsWith(".sql") && !/(^|[._])down\./.test(nameOf(file)) && /migrat|schema|structure/i.test(file),
  );
  const tables = new Map<string, Table>();
  for (const file of scripts.sort((a, b) => a.localeCompare(b, "en", { numeric: true }))) {
    const [up = ""] = tree.text(file).split(/^--.*(?:goose|migrate)[ :]down/im);
    for (const [, verb = "", ...names] of up.replace(/--.*|\/\*[\s\S]*?\*\//g, "").matchAll(SQL_STEP)) {
      const [name = "", renamed] = names.map((each) => each?.replace(/["`]/g, "").replace(/^public\./, ""));
      if (renamed || /drop/i.test(verb)) tables.delete(name);
      if (renamed || /create/i.test(verb)) tables.set(renamed ?? name, { name: renamed ?? name, columns: [], file });
    }
  }
  return [...tables.values()];
}
