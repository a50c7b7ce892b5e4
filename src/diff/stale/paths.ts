import { speaksOfThePast } from "../../checks/audience.js";
import { quoted } from "../../checks/rule.js";
import type { Finding } from "../../findings/finding.js";
import { git } from "../../repos/git.js";
import { type Facts, mistake } from "./rule.js";

/** A link to a file on a forge, at a branch that moves on. */
const FORGE_LINK =
  /https?:\/\/[\w.-]+\/([\w.-]+\/[\w.-]+)\/(?:-\/)?(?:(?:blob|tree|raw|edit)\/)?(?:refs\/heads\/)?(?:main|master|HEAD|develop|trunk)\/([\w./@+-]*\w)/g;
/** With fewer folders, a path may as well be one of the reader's project. */
const LONG_PATH = /`((?:[\w.@-]+\/){2,}[\w.@-]+)`/g;

/** A page, perhaps of another repository, gives the path or the address of a file that the change moves or deletes. */
export async function movedPaths({ change, docs }: Facts): Promise<Finding[]> {
  const { after } = change;
  const gone = change.files.filter(({ oldPath }) => !after.paths.includes(oldPath));
  if (gone.length === 0) return [];
  const remotes = await git(after.root, ["config", "--get-regexp", "^remote\\..*\\.url$"], { okExitCodes: [1] });
  const slugs = [...remotes.matchAll(/([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/gm)].map(([, slug = ""]) => slug.toLowerCase());
  const isOurs = (slug: string): boolean => slugs.includes(slug.toLowerCase()) || slug.endsWith(`/${after.name}`);
  return docs.pages.flatMap((page) => {
    const named = gone.filter(({ oldPath }) => page.text.includes(oldPath));
    const site = docs.others.find(({ name }) => name === page.repo);
    return (named.length > 0 ? page.text.split("\n") : []).flatMap((text, index) => {
      const links = [...text.matchAll(FORGE_LINK)].flatMap(([, slug = "", path]) => (isOurs(slug) ? path : []));
      const spans = speaksOfThePast(text) ? [] : [...text.matchAll(LONG_PATH)].map(([, path]) => path);
      const paths = [...links, ...spans.filter((path) => !site?.paths.includes(path ?? ""))];
      return named
        .filter(({ oldPath }) => paths.includes(oldPath))
        .map(({ oldPath, path }) =>
          mistake({
            ...{ rule: "missing-path", name: oldPath, page, line: index + 1 },
            message: `This change ${path === oldPath ? `deletes ${quoted(path)}` : `moves ${quoted(oldPath)} to ${quoted(path)}`}.`,
            cause: { repo: after.name, path: oldPath, line: 1, quote: "" },
            replacement: path === oldPath ? undefined : { from: oldPath, to: path },
          }),
        );
    });
  });
}
