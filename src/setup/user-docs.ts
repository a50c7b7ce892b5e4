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
    "showcases?|adopters|who( is| s)? us(es|ing) .*|used by|testimonials|case stud(y|ies)|success stories|ecosystem|in the wild",
    "sponsor(s|ship|ing)?|backers|funding|donat(e|ions?)|credits|acknowledge?ments|thanks|(core|meet the|our) team",
    "governance|(project )?charter|eula|trademarks?|(expense|privacy|security) policy|incident response( plan)?|threat model",
    "roadmap|todo|adrs?|rfcs|proposals|(architecture )?decision records|meeting (notes|minutes)",
  ].join("|")})$`,
);

/** Like a changelog, it tells of one step between releases, and is not kept up. */
const UPGRADE_GUIDE =
  /(^|\/)(upgrad(e|ing)|migrat(e|ing|ion)[-_](guide|to|from|v?\d|\w+-\d))[^/]*$|(^|\/)upgrad(ing|e[-_](notes|guides?))\//i;

/** Inline code, a block, a directive, an include, a table, a flag or a name of several words. */
const CODE =
  /`|~~~|<(code|pre|[A-Z]\w+)\b|::|^( {4}|\t)\w|\{[{%]|--8<--|^ *\||\s--[a-z]|[A-Za-z]_[A-Za-z]|\b[a-z]+[A-Z]|\w\(\)/m;
const LINK_ENTRY = /^\s*(?:[-*+|]|\d+\.|#+)\s.{0,120}https?:\/\/|^\s*<(?:a|img)\b.*https?:\/\//;
const MIN_LINKS = 10;

/** Whether a page tells users about today's product, going by its path. */
export function isForUsers(path: string): boolean {
  const parts = path.replace(/\.\w+$/, "").split("/");
  return !HOUSEKEEPING.test(path) && !UPGRADE_GUIDE.test(path) && !parts.some(isNotForUsers);
}

/** The same, going by its text: it has a title for users, has code to check, and is no list of links to other sites. */
export function readsAsUserDocs(path: string, text: string): boolean {
  if (!isPagePath(path)) return true;
  if (isOwnReport(text) || isNotForUsers(titleOf(path, text) ?? "")) return false;
  const paragraphs = text.split(/\n(?=\s*(?:\n|[-*+|] |\d+\. ))/).filter((block) => block.trim() !== "");
  const links = paragraphs.filter((block) => LINK_ENTRY.test(block.trim().replaceAll("\n", " "))).length;
  // A README may thank hundreds, and still be the only manual.
  const isLinkList = links >= MIN_LINKS && links > paragraphs.length / 2 && !/^readme\./i.test(path);
  return !isLinkList && CODE.test(text);
}

function isNotForUsers(name: string): boolean {
  return NOT_FOR_USERS.test(
    name
      .toLowerCase()
      .match(/[a-z]+/g)
      ?.join(" ") ?? "",
  );
}
