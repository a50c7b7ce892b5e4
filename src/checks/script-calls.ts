/** A command that runs a script of a package.json, or targets of a Makefile. */
export interface ScriptCall {
  tool: "npm" | "pnpm" | "yarn" | "make";
  names: string[];
  /** A folder that an option names. */
  folder?: string;
  /** A workspace's name or folder; `*` for any. */
  workspace?: string;
}

const words = (text: string): Set<string> => new Set(text.split(" "));
const SHARED =
  "add audit bin cache config create dedupe dlx exec help info init install licenses link list login logout ls outdated owner pack patch patch-commit prune publish rebuild remove unlink up upgrade version why";
const BUILT_IN = {
  pnpm: words(
    `${SHARED} access adduser approve-builds bugs c cat-file cat-index ci clean completion deploy deprecate dist-tag docs doctor env fetch find-hash get home i ignored-builds import install-test it la ll ln m multi patch-remove peers ping pkg prefix profile rb recursive repo rm root runtime sbom search self-update server set setup show stage star store team token un uninstall unpublish update v view whoami with`,
  ),
  yarn: words(
    `${SHARED} autoclean check constraints explain generate-lock-entry global import node npm plugin policies search set stage tag team unplug upgrade-interactive versions workspaces`,
  ),
};
const NAME = /^[A-Za-z][\w:./-]*$/;

export function scriptCall([tool, ...rest]: string[]): ScriptCall | undefined {
  if (tool === "make") return makeCall(rest);
  if (tool !== "npm" && tool !== "pnpm" && tool !== "yarn") return undefined;
  const call: ScriptCall = { tool, names: [] };
  const operands: string[] = [];
  for (let at = 0; at < rest.length && rest[at] !== "--"; at++) {
    const word = rest[at] ?? "";
    // pnpm and yarn pass what follows the script on to it.
    if (tool !== "npm" && operands.some((operand) => operand !== "run")) break;
    const [option = "", inline] = word.split(/=(.*)/);
    const value = (): string | undefined => inline ?? rest[++at];
    if (/^(--prefix|--cwd|--dir|-C)$/.test(option)) call.folder = value();
    else if (/^(--workspace|--filter|-F)$/.test(option) || (option === "-w" && tool === "npm"))
      call.workspace = value();
    else if (tool === "yarn" && word === "workspace" && operands.length === 0) call.workspace = rest[++at];
    else if (/^(--workspaces|-ws|--recursive|-r)$/.test(option)) call.workspace ??= "*";
    else if (/^(--if-present|-g|--global)$/.test(option)) return undefined;
    else if (!word.startsWith("-")) operands.push(word);
  }
  const [first = "", second = ""] = operands;
  const isRun = first === "run" || first === "run-script";
  if (!isRun && (tool === "npm" ? first !== "test" && first !== "start" : BUILT_IN[tool].has(first))) return undefined;
  const name = isRun ? second : first;
  return NAME.test(name) && !/[:.]$|^v\d/.test(name) ? { ...call, names: [name] } : undefined;
}

function makeCall(rest: string[]): ScriptCall | undefined {
  const call: ScriptCall = { tool: "make", names: [] };
  for (let at = 0; at < rest.length; at++) {
    const word = rest[at] ?? "";
    if (/^(-f|--file|--makefile)/.test(word)) return undefined;
    if (word === "-C") call.folder = rest[++at];
    else if (/^(-C|--directory=)/.test(word)) call.folder = word.replace(/^(-C|--directory=)/, "");
    else if (NAME.test(word)) call.names.push(word);
    else if (!/^-|=|^\d+$/.test(word)) break;
  }
  // Code blocks hold English too.
  return /^(sure|a|an|the|it|this|that|your?|changes|use|some|any)$/.test(call.names[0] ?? "a") ? undefined : call;
}
