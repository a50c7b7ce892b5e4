import { nameOf } from "../../docs/tree.js";
import type { Rule } from "../rule.js";

const SCRATCH =
  /^(tmp|temp|scratch(pad)?|untitled|wip|asdf|new[ _-]?(file|document))([ _-]?(\d+|notes?))?\.\w+$|[._-](bak|orig|tmp)\.\w+$|\.(old|backup)\.\w+$|( copy( \d+)?| \(\d+\))\.\w+$|^copy of /i;
const SECOND_VERSION = /[_-](old|copy|backup|final|new)(?=\.\w+$)/i;

export const scratchFile: Rule = {
  id: "scratch-file",
  category: "lifecycle",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A page's name says that it was not meant to stay.",
  details:
    "Such names are `tmp.md`, `untitled.md`, `guide copy.md`, `guide.old.md`, anything in a `tmp` or `scratch` folder, and `guide-old.md` beside `guide.md`. A page in the navigation passes.",
  fix: "Delete the file, or merge it into the page that it was made from.",
  *checkPage({ path }, { corpus, tree }) {
    const original = path.replace(SECOND_VERSION, "");
    const isSecond =
      original !== path &&
      tree.has(original) &&
      tree.text(original).split("\n", 1)[0] === tree.text(path).split("\n", 1)[0] &&
      !tree.text(path).startsWith("---");
    if (!isSecond && !SCRATCH.test(nameOf(path)) && !/(^|\/)(tmp|temp|scratch)\//i.test(path)) return;
    if (
      corpus
        .siteOf(path)
        ?.navigation.some(({ target, file }) => file !== path && target.kind === "page" && target.path === path)
    )
      return;
    yield {
      line: 1,
      subject: "",
      message: "The name marks this as a scratch file or a spare copy. Delete it or merge it.",
    };
  },
};
