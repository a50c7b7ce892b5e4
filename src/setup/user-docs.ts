import { oneLine } from "../common/text.js";
import { isOwnReport } from "../docs/own-report.js";
import { isPagePath } from "../docs/pages.js";
import { titleOf } from "./mapping/title.js";

/** In capitals, these are a repository's own files. In lower case they may be a product's features. */
const HOUSEKEEPING =
  /(^|\/)(SECURITY|SUPPORT|SUMMARY|RELEASE|USERS|DEVELOP(MENT|ING|ERS?)?|TESTING|ARCHITECTURE|DCO|CLA|_?sidebar|_navbar|_coverpage|_footer|404)\.\w+$/;

/** Whole names of pages and folders that are about the project or for its makers, as words in lower case. */
const NOT_FOR_USERS = new RegExp(
  `^(${[
    "contribut(ing|ion|ors?)( (guide(lines)?s?|to \\w+))?|how to contribute|hacking|maintain(ers?|ing)( guide)?|git workflow",
    "releasing|release (checklist|process|procedures?|steps|management|policy)|(making|cutting|preparing) a (new )?release|how to release",
    "showcases?|adopters|who( is| s)? us(es|ing) .*|used by|testimonials|case stud(y|ies)|success stories|ecosystem|in the wild|(hall|wall) of fame",
    "sponsor(s|ship|ing)?|backers|funding|donat(e|ions?)|credits|acknowledge?ments|thanks|(core|meet the|our) team",
    "governance|(project )?charter|eula|trademarks?|(expense|privacy|security) policy|incident response( plan)?|threat model",
    "roadmap|todo|adrs?|rfcs|proposals|(architecture )?decision records|meeting (notes|minutes)",
  ].join("|")})$`,
);

/** Like a changelog, it tells of one step between releases, and is not kept up. */
const UPGRADE_GUIDE = /(^|\/)([\d.v]+[-_])?(upgrad(e|ing)|migrat(e|ing|ion)[-_](guide|to|from|v?\d|\w+-\d))[^/]*$/i;
const UPGRADE_FOLDER = /(^|\/)(upgrading|(upgrade|migration)[-_](notes|guides?))\//i;

/** Inline code, a block, a directive, an include or a component. */
const MARKUP = /`|~~~|::|\{[{%]|--8<--|<(code|pre|[A-Z]\w+)\b|^( {4}|\t|\|)/m;
const MIN_LENGTH = 100;
/** An entry that links to another site. One that links to a file of code is part of a reference. */
const LINK_ENTRY = /^(?:[-*+|] |\d+\. |#+ |<(?:a|img)\b).{0,120}?https?:\/\/(?![^\s)]{0,200}\/(?:blob|tree)\/)/;
const MIN_LINKS = 10;

/** Whether a page tells users about today's product, going by its path. */
export function isForUsers(path: string): boolean {
  const parts = path.replace(/\.\w+$/, "").split("/");
  return (
    !HOUSEKEEPING.test(path) && !UPGRADE_GUIDE.test(path) && !UPGRADE_FOLDER.test(path) && !parts.some(isNotForUsers)
  );
}

/** The same, going by its text: it is no stub, no list of links to other sites, and has a title for users. */
export function readsAsUserDocs(path: string, text: string): boolean {
  if (!isPagePath(path)) return true;
  if (isOwnReport(text) || (text.length < MIN_LENGTH && !MARKUP.test(text))) return false;
  // A README may thank hundreds, and still be the only manual.
  if (/^readme\.\w+$/i.test(path)) return true;
  const blocks = text
    .split(/\n(?=[ \t]*(?:\n|[-*+|] |\d+\. ))/)
    .map(oneLine)
    .filter(Boolean);
  const links = blocks.filter((block) => LINK_ENTRY.test(block)).length;
  const isLinkList = links >= MIN_LINKS && links > blocks.length / 2;
  return !isLinkList && !isNotForUsers(titleOf(path, text) ?? "");
}

function isNotForUsers(name: string): boolean {
  return NOT_FOR_USERS.test(
    name
      .toLowerCase()
      .match(/[a-z]+/g)
      ?.join(" ") ?? "",
  );
}
