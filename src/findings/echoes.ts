import { cached } from "../common/collections.js";

/** Fewer words in a row than this turn up by chance. */
const PHRASE_WORDS = 4;

interface ShownText {
  repo: string;
  path: string;
  text: string;
}

/**
 * A model can repeat anything that it was shown, not only what it cites. Gives a function that names the private
 * repositories whose phrases, identifiers or file names a text repeats, and that nothing public explains.
 */
export function echoedRepos(shown: ShownText[], isPrivate: (repo: string) => boolean): (text: string) => string[] {
  if (!shown.some(({ repo }) => isPrivate(repo))) return () => [];
  const common = new Set<string>();
  const secrets = new Map<string, Set<string>>();
  for (const { repo, path, text } of shown) {
    const marks = isPrivate(repo) ? cached(secrets, repo, () => new Set()) : common;
    for (const mark of marksOf(`${path}\n${text}`)) marks.add(mark);
  }
  return (text) => {
    const marks = marksOf(text).filter((mark) => !common.has(mark));
    return [...secrets].filter(([, secret]) => marks.some((mark) => secret.has(mark))).map(([repo]) => repo);
  };
}

function marksOf(text: string): string[] {
  const words = text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const phrases = words.slice(PHRASE_WORDS - 1).map((_, at) => words.slice(at, at + PHRASE_WORDS).join(" "));
  const identifiers = words.filter((word) => /._.|\p{Ll}\p{Lu}|\p{L}\d\d/u.test(word));
  // Neighbours in a path, a file name or a host name.
  const joined = (text.match(/[\p{L}\p{N}_./-]+/gu) ?? []).flatMap((token) => {
    const parts = token.split(/[./]/).filter(Boolean);
    return parts.slice(1).map((part, at) => `${parts[at]}/${part}`);
  });
  return [...phrases, ...identifiers, ...joined].map((mark) => mark.toLowerCase());
}
