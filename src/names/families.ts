import { posix } from "node:path";
import { variablesIn } from "../code/sets/environment.js";
import { type CodeSet, isData, type Member } from "../code/sets/index.js";
import { withdrawalIn } from "../code/sets/withdrawal.js";
import { groupBy } from "../common/collections.js";
import { escapeRegExp, squash } from "../common/text.js";
import { countLineEnds } from "../docs/lines.js";
import type { SourceFile } from "./source-index.js";

const NOT_A_PLUGIN =
  /^(index|mod|lib|__init__|main|base\w*|abstract\w*|\w*(utils?|helpers?|types|common|interface|trait))$|base$/i;
const DECLARATION =
  /^[ \t]*(?:(?:public|export|default|final|abstract|sealed|internal|readonly) )*(?:class|@?interface|trait) .*/m;

/** A set that is spread over many files. */
export interface Family {
  set: CodeSet;
  homes: Map<Member, SourceFile>;
}

type Placed = [Member, SourceFile];

/** The environment variables with a prefix, and all strings with it, such as error codes. */
export function familiesWithPrefix(prefix: string, files: SourceFile[]): Family[] {
  const holders = files.filter(({ path, text }) => !isData(path) && text.includes(prefix));
  const variables = (/[a-z]/.test(prefix) ? [] : holders).flatMap((file) =>
    variablesIn(file.path, file.text).flatMap((member): Placed[] =>
      member.name.startsWith(prefix) ? [[member, file]] : [],
    ),
  );
  const quoted = new RegExp(
    String.raw`(?<=["']|ifn?def |defined\()${escapeRegExp(prefix)}[\w-]*[A-Za-z\d](?=["'=)\n])`,
    "g",
  );
  const strings = holders.flatMap((file) =>
    [...file.text.matchAll(quoted)].map(
      ({ 0: name, index }): Placed => [
        { name, kind: "value", line: countLineEnds(file.text.slice(0, index)) + 1 },
        file,
      ],
    ),
  );
  return [familyOf(variables, true), familyOf(strings, false)];
}

/** The files of one folder, as plugins, rules and handlers are kept: each is a member under its own name. */
export function familyInFolder(files: SourceFile[]): Family {
  const placed = files.map((file): Placed => {
    const name = stemOf(file);
    const declaration = DECLARATION.exec(file.text);
    const head = file.text.slice(0, declaration?.index ?? 0);
    const comment = head.slice(head.lastIndexOf("\n\n") + 1);
    const isPart =
      NOT_A_PLUGIN.test(name) || /(?<!@)\b(abstract|interface|trait|internal) /.test(declaration?.[0] ?? "");
    const hidden = isPart
      ? "is only a part of its siblings"
      : withdrawalIn(comment.match(/^[@[].*/gm)?.join() ?? "", comment);
    const traits = [
      posix.extname(file.path),
      ...(declaration?.[0].match(/\b(public|class|extends|implements)\b/g) ?? []),
    ];
    return [{ name, kind: "type", line: countLineEnds(head) + 1, hidden, traits }, file];
  });
  return familyOf(placed, false);
}

export function stemOf({ path }: { path: string }): string {
  return posix.basename(path).replace(/\..*/, "");
}

/** A name that any file hides is hidden. */
function familyOf(placed: Placed[], isDeclared: boolean): Family {
  const homes = new Map(
    [...groupBy(placed, ([{ name }]) => squash(name)).values()].map(
      (same) => same.find(([{ hidden }]) => hidden) ?? same.find(([{ value }]) => value) ?? (same[0] as Placed),
    ),
  );
  return { set: { owner: "", isDeclared, members: [...homes.keys()] }, homes };
}
