import { cached } from "../common/collections.js";
import { git } from "../repos/git.js";
import type { Comparison, Snapshot } from "./input.js";

/** A checkout's past, as the rules ask for it. Without git or without history, every answer is undefined. */
export function historyOf(root: string): Required<Pick<Comparison, "editedAt"> & Pick<Snapshot, "readAt">> {
  const answers = new Map<string, Promise<string | undefined>>();
  const ask = (...args: string[]): Promise<string | undefined> =>
    cached(answers, args.join(), () => git(root, args).catch(() => undefined));
  return {
    async editedAt(path, first, last) {
      const blame = await ask("blame", "--incremental", "--no-textconv", "-w", `-L${first},${last}`, "--", path);
      const times = blame?.match(/(?<=^committer-time )\d+$/gm)?.map(Number);
      return times && Math.max(...times);
    },
    async readAt(path, time) {
      const commit = (await ask("rev-list", "-1", "--first-parent", `--before=${time}`, "HEAD"))?.trim();
      return commit ? ask("cat-file", "blob", `${commit}:./${path}`) : undefined;
    },
  };
}
