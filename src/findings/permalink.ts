import type { RepoStatus } from "../repos/status.js";

export interface Place {
  repo: string;
  path: string;
  line: number;
}

/** Forges render these, and then ignore a line anchor. */
const RENDERED = /\.(md|mdx|markdown|rst|adoc|asciidoc|org|textile|csv|tsv|svg|ipynb)$/i;

/** Links places to their audited commit. There is no link where the forge might show something else. */
export function permalinks(repos: RepoStatus[]): (place: Place) => string | undefined {
  const bases = new Map(repos.map((status) => [status.repo, baseOf(status)]));
  const localPaths = new Map(repos.map((status) => [status.repo, new Set(status.local_paths)]));
  return ({ repo, path, line }) => {
    const base = bases.get(repo);
    if (base === undefined || foldersAndSelf(path).some((each) => localPaths.get(repo)?.has(each))) return undefined;
    return `${base}${encodePath(path)}${RENDERED.test(path) ? "?plain=1" : ""}${line > 0 ? `#L${line}` : ""}`;
  };
}

/** For `a/b.ts`: the root, `a`, `a/` and `a/b.ts`. */
function foldersAndSelf(path: string): string[] {
  const folders = [...path.matchAll(/\//g)].flatMap(({ index }) => [path.slice(0, index), path.slice(0, index + 1)]);
  return ["", ...folders, path];
}

function baseOf({ remote, sha_after, prefix }: RepoStatus): string | undefined {
  const blobs = blobsOf(remote);
  if (blobs === undefined || !/^[0-9a-f]{40,64}$/.test(sha_after)) return undefined;
  return `${blobs}/${sha_after}/${encodePath(prefix)}`;
}

function blobsOf(remote: string): string | undefined {
  const address = remote.includes("://") ? remote : `ssh://${remote.replace(/:\/?/, "/")}`;
  if (!URL.canParse(address)) return undefined;
  const url = new URL(address);
  const host = url.hostname.toLowerCase().replace(/^(www|ssh|altssh)\./, "");
  // Anything else, such as "github.com-work", is an SSH alias or a forge whose routes we do not know.
  const forge = /^(github|gitlab)\.(com|(?!com\.)([a-z0-9-]+\.)+[a-z]+)$/.exec(host)?.[1];
  const project = url.pathname.replace(/\/$/, "").replace(/\.git$/, "");
  if (forge === undefined || !/^(\/[\w.-]+){2,}$/.test(project)) return undefined;
  const origin = /^https?:$/.test(url.protocol) && host !== `${forge}.com` ? url.origin : `https://${host}`;
  return `${origin}${project}${forge === "gitlab" ? "/-" : ""}/blob`;
}

/** Also encodes what would end a link in Markdown or Slack. */
export function encodePath(path: string): string {
  return encodeURIComponent(Buffer.from(path).toString())
    .replaceAll("%2F", "/")
    .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}
