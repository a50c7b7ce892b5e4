import { simpleGit } from "simple-git";

export interface GitOptions {
  signal?: AbortSignal;
  /** Exit codes beside 0 that are an answer, such as 1 from `grep`. */
  okExitCodes?: number[];
  env?: Record<string, string>;
}

/** How the user reaches their remotes. Other GIT_* variables could point git at another repository. */
const PASSED_ON = /^GIT_(SSH|SSL_|HTTP_|PROXY_|LFS_|ALLOW_PROTOCOL$|CONFIG_(GLOBAL|SYSTEM|NOSYSTEM|COUNT|KEY_|VALUE_))/;
const WITHHELD = /^(GIT_.*|SSH_ASKPASS|EDITOR|VISUAL|PAGER|PREFIX|OPENAI_.*|TEMPORAL_.*)$/i;

/** Runs git in `root` and returns its output. It never prompts and runs none of the repository's hooks. */
export async function git(
  root: string,
  args: string[],
  { signal, okExitCodes = [], env }: GitOptions = {},
): Promise<string> {
  const variables = { ...gitEnvironment(), ...env };
  // What the user's own environment sets is as trusted as their .gitconfig.
  const usersKeys = Object.keys(variables).flatMap(
    (name) => (name.startsWith("GIT_CONFIG_KEY_") && variables[name]) || [],
  );
  return (
    simpleGit({
      baseDir: root,
      // simple-git never removes its listener, so it gets a signal of its own.
      abort: signal && AbortSignal.any([signal]),
      config: ["core.hooksPath=/dev/null", "core.fsmonitor=false", "core.quotePath=false"],
      allowConfig: ["core.hooksPath", "core.fsmonitor", "core.quotePath", ...usersKeys],
      // By default reading stops 50 ms after git's exit, which cuts long output when this process is busy.
      // These three may leave an ssh or a filter holding the pipe, and their output is not used.
      completion: { onExit: /^(fetch|merge|submodule)$/.test(args[0] ?? "") ? 50 : false },
      allowEnvironment: Object.keys(variables),
      // By default a failure that prints nothing counts as success.
      errors: (error, { exitCode, stdErr }) => {
        if (signal?.aborted) return error;
        if (exitCode === 0 || okExitCodes.includes(exitCode)) return undefined;
        return Buffer.from(Buffer.concat(stdErr).toString().trim() || `git ${args[0]} exited with ${exitCode}`);
      },
    })
      .env(variables)
      // After a command that printed nothing, simple-git would wait 50 ms for more.
      .outputHandler((_, stdout) => stdout.once("end", () => stdout.emit("data", Buffer.alloc(0))))
      .raw(args)
  );
}

/** The output of a local command, trimmed. */
export async function gitLine(root: string, ...args: string[]): Promise<string> {
  return (await git(root, args)).trim();
}

/** Splits the output of a command that was given `-z`. */
export function splitNul(output: string): string[] {
  return output.split("\0").filter(Boolean);
}

export function gitEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => PASSED_ON.test(name) || !WITHHELD.test(name));
  return {
    // With glibc, a long `log -p` spends a third of its time on giving memory back and asking for it again.
    MALLOC_TOP_PAD_: "16000000",
    ...Object.fromEntries(inherited),
    GIT_TERMINAL_PROMPT: "0",
    GIT_ASKPASS: "",
    GIT_OPTIONAL_LOCKS: "0",
    GIT_LITERAL_PATHSPECS: "1",
    GCM_INTERACTIVE: "never",
    LC_ALL: "C",
  };
}
