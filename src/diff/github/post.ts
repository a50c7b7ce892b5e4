import { z } from "zod";
import { AuditError } from "../../common/errors.js";
import { plural } from "../../common/text.js";
import type { Finding } from "../../findings/finding.js";
import { ranked, withoutNotes } from "../../findings/rank.js";
import { code, document, prose } from "../../reports/markdown-text.js";
import { placeOf } from "../../reports/shown.js";
import type { Change } from "../change.js";
import { headlineOf, sectionsOf } from "../printout.js";
import type { Review } from "../result.js";
import { type Github, GithubError } from "./api.js";
import { readPull, userSchema } from "./pull.js";

const MAX_INLINE = 30;
/** GitHub takes 65,536 characters. */
const MAX_LISTED_LENGTH = 45_000;
const MAX_REMARKS = 15;
/** A model words a fault anew each time, and may quote the next line. */
const SAME_PLACE_LINES = 3;
/** Untrusted text is escaped, and never has a line to itself. */
const MARK = /^ *<!-- docs-audit (\S+)(?: (\S+))? -->\r?$/gm;

const saidSchema = z.object({ body: z.string().nullish(), user: userSchema });
const commentSchema = saidSchema.extend({ path: z.string(), line: z.number().nullish() });
const fileSchema = z.object({ filename: z.string(), patch: z.string().optional() });

interface Anchor {
  path: string;
  line: number;
}

/** Leaves one review with what no earlier one has said, and says what it did. It only comments: a person decides. */
export async function postReview(github: Github, review: Review, change: Change, label: string): Promise<string> {
  const files = await github.list("/repos/{owner}/{repo}/pulls/{pull_number}/files", fileSchema);
  const reviews = await github.list("/repos/{owner}/{repo}/pulls/{pull_number}/reviews", saidSchema);
  const comments = await github.list("/repos/{owner}/{repo}/pulls/{pull_number}/comments", commentSchema);
  const pull = await readPull(github);
  if (pull.head.sha !== change.head)
    throw new AuditError("The pull request got a new commit during the review, so nothing was posted. Run again.");

  // Anyone could silence a finding by writing its mark, so only those of the token's own account count.
  const isMarked = [...reviews, ...comments].some((said) => marksOf(said).length > 0);
  const self = isMarked ? await loginOf(github) : undefined;
  const isOurs = (login = ""): boolean =>
    self === undefined ? login.endsWith("[bot]") && login !== pull.user?.login : login === self;
  const ours = (said: z.output<typeof saidSchema>): string[][] => (isOurs(said.user?.login) ? marksOf(said) : []);
  const marks = [...reviews, ...comments].flatMap(ours);
  const isSaid = ({ id, origin, rule, path, line }: Finding): boolean =>
    marks.some(([mark]) => mark === id) ||
    (origin === "model" &&
      comments.some(
        (one) =>
          one.path === path &&
          Math.abs((one.line ?? Infinity) - line) <= SAME_PLACE_LINES &&
          ours(one).some(([, other]) => other === rule),
      ));
  const fresh = ranked(withoutNotes(review.findings)).filter((finding) => !isSaid(finding));
  const lastVerdict = marks.findLast(([mark]) => mark === "verdict")?.[1];
  if (fresh.length === 0 && lastVerdict === review.verdict) return "Nothing was posted: an earlier review says it all.";

  const lines = new Map(files.map(({ filename, patch = "" }) => [filename, linesOfPatch(patch)]));
  const anchorOf = (finding: Finding): Anchor | undefined =>
    [finding, ...finding.evidence].find(({ repo, path, line }) => repo === change.name && lines.get(path)?.has(line));
  const send = async (inline: Finding[]): Promise<string> => {
    const listed = fresh.filter((finding) => !inline.includes(finding));
    const repeats = withoutNotes(review.findings).length - fresh.length;
    await github.post("/repos/{owner}/{repo}/pulls/{pull_number}/reviews", {
      commit_id: pull.head.sha,
      event: "COMMENT",
      body: bodyOf(review, label, listed, repeats, change.name),
      comments: inline.map((finding) => {
        const { path, line } = anchorOf(finding) as Anchor;
        const isAtHome = finding.repo === change.name && path === finding.path && line === finding.line;
        return { path, line, side: "RIGHT", body: describe(finding, change.name, !isAtHome).join("\n\n") };
      }),
    });
    return `Posted a review with ${plural(fresh.length, "new finding")}, ${inline.length} of them inline.`;
  };
  const inline = fresh.filter(anchorOf).slice(0, MAX_INLINE);
  return send(inline).catch((error: unknown) => {
    // One anchor that GitHub does not take fails the whole review.
    if (error instanceof GithubError && error.status === 422 && inline.length > 0) return send([]);
    throw error;
  });
}

/** Undefined for an app's token, which may not ask. Only the repository's owners can let an app comment. */
async function loginOf(github: Github): Promise<string | undefined> {
  try {
    return (await github.get("/user", userSchema))?.login;
  } catch (error) {
    if (error instanceof GithubError && error.status === 403) return undefined;
    throw error;
  }
}

function marksOf({ body }: z.output<typeof saidSchema>): string[][] {
  return [...(body ?? "").matchAll(MARK)].map((match) => match.slice(1));
}

/** The lines of the new file that a patch shows. Only those can have a comment. */
function linesOfPatch(patch: string): Set<number> {
  const hunks = [...patch.matchAll(/^@@ -\S+ \+(\d+)(?:,(\d+))? @@/gm)];
  return new Set(
    hunks.flatMap(([, start, count = "1"]) => Array.from({ length: Number(count) }, (_, at) => Number(start) + at)),
  );
}

function describe(finding: Finding, repo: string, withPlace: boolean): string[] {
  const { id, rule, severity, message, suggestion, path } = finding;
  const place =
    path === "" ? prose(`A private page in ${finding.repo}`) : code(placeOf({ ...finding, quote: "" }, { repo }));
  return [
    `**${severity}, ${rule}** ${withPlace ? `${place}: ` : ""}${prose(message)}`,
    ...(suggestion ? [`Suggestion: ${prose(suggestion)}`] : []),
    `<!-- docs-audit ${id} ${rule} -->`,
  ];
}

function bodyOf(review: Review, label: string, listed: Finding[], repeats: number, repo: string): string {
  let length = 0;
  const items = listed
    .map((finding) => `- ${describe(finding, repo, true).join("\n  ")}`)
    .filter((item) => {
      length += item.length;
      return length <= MAX_LISTED_LENGTH;
    });
  const sections = sectionsOf(review).flatMap(({ title, lines }) => {
    const list = lines.slice(0, MAX_REMARKS).map((line) => `- ${prose(line.slice(0, 500))}`);
    return lines.length > 0 ? `<details><summary>${title}</summary>\n\n${list.join("\n")}\n\n</details>` : [];
  });
  return document([
    `**docs-audit** ${prose(headlineOf(review, label))}`,
    repeats > 0 && `An earlier review has ${repeats} of them.`,
    items.join("\n"),
    items.length < listed.length && `And ${listed.length - items.length} more, which the command prints.`,
    ...sections,
    `<!-- docs-audit verdict ${review.verdict} -->`,
  ]);
}
