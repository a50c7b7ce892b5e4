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
  return {
    async editedAt(path, lines) {
      const blame = await ask(["blame", "--line-porcelain", "--no-textconv", "-w", "--", path]);
      const records = blame?.split(/^\t.*\n/m);
      // The first commit, or the first of a shallow clone, says nothing of when a line was written.
      const known = lines.flatMap((line) =>
        /^boundary$/m.test(records?.[line - 1] ?? "")
          ? []
          : (/^committer-time (\d+)/m.exec(records?.[line - 1] ?? "")?.[1] ?? []),
      );
      return known.length > 0 ? Math.max(...known.map(Number)) : undefined;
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
