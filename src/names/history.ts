import { cached } from "../common/collections.js";
import { lazy } from "../common/sharing.js";
import { isPagePath } from "../docs/pages.js";
import { git, splitNul } from "../repos/git.js";
import type { Comparison, Snapshot } from "./input.js";

type History = Required<Pick<Comparison, "editedAt"> & Pick<Snapshot, "readAt" | "hadAt" | "subjects">>;

const MAX_COMMITS = 20_000;
const YEAR = 365 * 24 * 60 * 60;

/** A checkout's past, as the rules ask for it. Without git or without history, every answer is undefined. */
export function historyOf(root: string): History {
  const answers = new Map<string, Promise<string | undefined>>();
  const ask = (args: string[], okExitCodes?: number[]): Promise<string | undefined> =>
    cached(answers, args.join(), () => git(root, args, { okExitCodes }).catch(() => undefined));
  const commitAt = async (time: number): Promise<string | undefined> =>
    (await ask(["rev-list", "-1", "--first-parent", `--before=${time}`, "HEAD"]))?.trim();
  const edits = new Map<string, Promise<(number | undefined)[]>>();
  const editsOf = async (path: string): Promise<(number | undefined)[]> => {
    const blame = await ask(["blame", "--line-porcelain", "--no-textconv", "-w", "--", path]);
    const isShallow = (await ask(["rev-parse", "--is-shallow-repository"]))?.trim() === "true";
    const now = Number(await ask(["log", "--no-show-signature", "-1", "--format=%ct"]));
    return (blame?.split(/^\t[^\n]*\n/m) ?? []).map((record) => {
      const time = Number(/^committer-time (\d+)/m.exec(record)?.[1]);
      // A young project has had no time to pass anything over. A shallow clone only looks young.
      const isYoung = !isShallow && /^boundary$/m.test(record) && now - time < YEAR;
      return time && !isYoung ? time : undefined;
    });
  };
  return {
    subjects: lazy(async () =>
      (await ask(["log", "--no-show-signature", `-${MAX_COMMITS}`, "--format=%s"]))?.split("\n"),
    ),
    async editedAt(path, line) {
      return (await cached(edits, path, () => editsOf(path)))[line - 1];
    },
    async readAt(path, time) {
      const commit = await commitAt(time);
      return commit ? ask(["cat-file", "blob", `${commit}:./${path}`]) : undefined;
    },
    async hadAt(pattern, time) {
      const commit = await commitAt(time);
      const files = commit
        ? await ask(["grep", "-lziE", "--no-textconv", "-e", pattern.source, commit], [1])
        : undefined;
      return files === undefined ? undefined : splitNul(files).some((file) => !isPagePath(file));
    },
  };
}
