import type { Definition } from "../unit.js";
import type { SourceText } from "./source-text.js";

/** How the standard libraries and the common packages read the environment. */
const ENV =
  /(?:\b(?:[gG]et[eE]nv|LookupEnv|env::var(?:_os)?|environ\.get|env\.get|ENV\.fetch|GetEnvironmentVariable|env)\(\s*["']|\b(?:environ|env|ENV|_ENV)\[["']|\b(?:process|meta)\.env\.|\benv(?:var)?(?: ?= ?|:)")([A-Z][A-Z\d_]{2,80})\b/g;
/** A call or annotation that declares a flag with its dashes: argparse, click, commander, picocli, OptionParser … */
const DASHED_FLAG =
  /(?:\badd_argument|\badd_option|\baddoption|\b(?:required)?[oO]ption(?:<[^>\n]{1,60}>+)?|\.on|@Parameter|\badd_flag)\s?\([^()]{0,80}?["' ,](--[a-zA-Z][\w-]+)/g;
/** Go's `flag` and `pflag`, and clap's builder, which name it without them. */
const BARE_FLAG =
  /(?:(?:\b[fF]lags?|Flags\(\)|\bfs)\.(?:String|Bool|U?[iI]nt|Float|Duration|Count|Var)\w{0,16}\((?:&?[\w.]{1,80},\s*)?|\.long\()"([a-zA-Z][\w-]+)"/g;
/** `options.name`, `opts[:name]`, `$options['name']` and `kwargs.get("name")`. */
const OPTION = /\b(?:opts|options|kwargs)(?:\??\.(?!\w+\()|\[[:"']|\.(?:get|pop|fetch)\([:"'])([a-z]\w{1,60})\b/g;
const HIDDEN = /\bSUPPRESS\b|\bhid(?:den|e)\s*[=:(]\s*true|\.hideHelp\(|\bdeprecated\b/i;

/** The flags that a file declares and the environment variables that it reads. Unless `isTyped`, the options too. */
export function settingsIn(source: SourceText, isTyped: boolean): Definition[] {
  const { text } = source;
  const marked = new Set(
    [...text.matchAll(/\bMark(?:Hidden|Deprecated)\("([\w-]+)"/g)].map((match) => `--${match[1]}`),
  );
  const find = (pattern: RegExp, role: "flag" | "env" | "option", prefix = ""): Definition[] =>
    [...text.matchAll(pattern)].flatMap((match) => {
      const name = prefix + match[1];
      const end = match.index + match[0].length;
      const row = source.rowAt(end - 1);
      if (/^\s*(\/\/|\/?\*|#(?!\[)|>>>)/.test(source.line(row))) return [];
      const rest = role === "flag" ? (text.slice(end, end + 400).split(/\)[;,]?[ \t]*\n/)[0] ?? "") : "";
      const isWritten = role !== "flag" && /^["']?\]?\s*=[^=]/.test(text.slice(end, end + 8));
      const isPublic = !marked.has(name) && !HIDDEN.test(rest) && !isWritten;
      const definition: Definition = { name, role, owner: "", line: row + 1, isPublic };
      return [role === "option" ? { ...definition, form: "read" } : definition];
    });
  const options = new Map((isTyped ? [] : find(OPTION, "option")).toReversed().map((option) => [option.name, option]));
  return [...options.values(), ...find(ENV, "env"), ...find(DASHED_FLAG, "flag"), ...find(BARE_FLAG, "flag", "--")];
}
