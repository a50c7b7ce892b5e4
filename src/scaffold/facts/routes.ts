import type { CodeFile } from "../../code/code-file.js";
import { lineFinder } from "../../docs/lines.js";

export interface Route {
  /** Empty when the declaration names none. */
  method: string;
  path: string;
  file: string;
  line: number;
}

const VERB = "(?<method>get|post|put|patch|delete)";
const PATH = String.raw`\s*["'](?<path>/[^"'\s]*)["']`;
const ANY_PATH = String.raw`\s*r?["'](?<path>[^"'\s]+)["']`;

/** By file name, how routes are declared. A client's call has no handler after the path, or another receiver. */
const DECLARATIONS: [RegExp, string][] = [
  [/\.[cm]?[jt]s$/, String.raw`\b(?:app|server|fastify|\w*router|routes)\.${VERB}\(${PATH}\s*,`],
  [/\.py$/, String.raw`@\w+\.(?:${VERB}|route)\(${PATH}(?:[^)]{0,200}?methods=[[(](?<methods>[^\])]*))?`],
  [/(^|\/)urls\.py$/, String.raw`\b(?:re_)?path\(${ANY_PATH}`],
  [/\.go$/, String.raw`\.${VERB}\(${PATH},\s*(?!nil)[a-z]`],
  [/\.go$/, String.raw`\.Handle(?:Func)?\("(?:${VERB} )?(?<path>/[^"\s]*)",(?:.*\.Methods\((?<methods>[^)]*))?`],
  [/\.rs$/, String.raw`#\[${VERB}\(${PATH}`],
  [/\.rs$/, String.raw`\.route\(${PATH},`],
  [/\.(java|kt)$/, String.raw`@${VERB}Mapping\((?:(?:value|path) *=)?[ {]*${ANY_PATH}`],
  [/\.cs$/, String.raw`(?:\[Http|\.Map)${VERB}\(${ANY_PATH}`],
  [/\.php$/, String.raw`(?:Route::|\$app->)${VERB}\(${ANY_PATH}`],
  [/(^|\/)routes(\/\w+)?\.rb$/, `^ *${VERB} ${ANY_PATH}`],
];
const NEXT_ROUTE = /(?:^|\/)app(\/.*)\/route\.[jt]s$/;

/** The HTTP routes that a file declares, without the prefix that its router may be mounted under. */
export function routesIn(file: CodeFile): Route[] {
  const folder = NEXT_ROUTE.exec(file.path)?.[1]?.replace(/\/\([^/]*\)/g, "");
  const patterns =
    folder === undefined
      ? DECLARATIONS.flatMap(([name, pattern]) => (name.test(file.path) ? pattern : []))
      : [String.raw`^export (?:async function|function|const) ${VERB}\b`];
  return patterns.flatMap((pattern) => {
    const matcher = new RegExp(pattern, "gim");
    if (file.peek((text) => text.search(matcher)) < 0) return [];
    const lineAt = lineFinder(file.text);
    return [...file.text.matchAll(matcher)].flatMap(({ groups = {}, index }) => {
      const line = lineAt(index);
      const methods = (groups.method ?? groups.methods ?? "").match(/get|post|put|patch|delete|head|options/gi) ?? [];
      const route = {
        method: methods.join(", ").toUpperCase(),
        path: groups.path ?? folder ?? "",
        file: file.path,
        line,
      };
      const isInRawString = /\.(go|[jt]s)$/.test(file.path) && file.text.slice(0, index).split("`").length % 2 === 0;
      return file.kinds[line - 1] === "code" && !isInRawString ? route : [];
    });
  });
}
