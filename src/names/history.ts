import { cached } from "../common/collections.js";
import { isPagePath } from "../docs/pages.js";
import { git, splitNul } from "../repos/git.js";
import type { Comparison, Snapshot } from "./input.js";

/** A checkout's past, as the rules ask for it. Without git or without history, every answer is undefined. */
export function historyOf(root: string): Required<Pick<Comparison, "editedAt"> & Pick<Snapshot, "readAt" | "hadAt">> {
  const answers = new Map<string, Promise<string | undefined>>();
  const ask = (args: string[], okExitCodes?: number[]): Promise<string | undefined> =>
    cached(answers, args.join(), () => git(root, args, { okExitCodes }).catch(() => undefined));
  const commitAt = async (time: number): Promise<string | undefined> =>
    (await ask(["rev-list", "-1", `--before=${time}`, "HEAD"]))?.trim();
  const edits = new Map<string, Promise<(number | undefined)[]>>();
  const editsOf = async (path: string): Promise<(number | undefined)[]> => {
    const blame = await ask(["blame", "--line-porcelain", "--no-textconv", "-w", "--", path]);
    // Nobody went over a line of the first commit again. In a shallow clone that is not known, and is assumed.
    const isShallow = (await ask(["rev-parse", "--is-shallow-repository"]))?.trim() === "true";
    return (blame?.split(/^\t.*\n/m) ?? []).map((record) => {
      const time = /^committer-time (\d+)/m.exec(record)?.[1];
      return time && (isShallow || !/^boundary$/m.test(record)) ? Number(time) : undefined;
    });
  };
  return {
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
