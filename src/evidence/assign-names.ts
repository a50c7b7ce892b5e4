import { extractUnits } from "../code/extract/index.js";
import { readSource } from "../code/tree.js";
import type { SourceFile } from "../code/unit.js";
import { digest } from "../common/hash.js";
import { shared } from "../common/sharing.js";
import { type NameGroup, type NamesPage, undocumentedNames } from "../names/index.js";
import type { Manifest } from "../workspace/manifest.js";
import type { Repo } from "../workspace/workspace.js";
import type { Context } from "./context.js";

/** The rule findings of each page, by area and then in manifest order. */
export type AssignedNames = Map<string, NameGroup[][]>;

interface Stored {
  groups: NameGroup[][];
  /** Repository, path and digest of each file that the rules looked into. */
  reads: [string, string, string][];
}

/** Runs the rules once over all areas, because a name is reported on its one best page. */
export async function assignNames(context: Context, manifests: Manifest[]): Promise<AssignedNames> {
  const { workspace, sources } = context;
  const pages: Omit<NamesPage, "docs" | "rawText">[] = [];
  const units = new Map<string, ReturnType<typeof parseUnits>>();
  const input: unknown[] = ["names", workspace.config.ignore.names];
  for (const manifest of manifests) {
    input.push(manifest.area, manifest.keywords, manifest.excludeTopics, manifest.description);
    for (const page of manifest.pages) {
      await context.pace();
      const read = context.page(manifest.docsRepo, page.path);
      const files = "text" in read ? (await sources.mappedTo(manifest, page)).files : [];
      const parsed: SourceFile[] = [];
      for (const { repo, path } of files) {
        const one = await shared(units, `${repo}:${path}`, () =>
          parseUnits(context, workspace.repos.get(repo) as Repo, path),
        );
        if ("units" in one) parsed.push(one);
      }
      pages.push({ manifest, page, text: "text" in read ? read.text : "", sources: parsed });
      const mapping = page.sources.map(({ id, kind, keywords, paths }) => [id, kind, keywords, paths]);
      input.push(
        digest(
          JSON.stringify([
            { ...page, sources: mapping },
            read,
            files.map((file) => [file.repo, file.path, file.digest]),
          ]),
        ),
      );
    }
  }
  for (const repo of new Set(manifests.map(({ docsRepo }) => docsRepo))) {
    input.push(
      repo.name,
      [...(await context.site(repo))].map(([path, page]) => [path, page.digest]),
    );
  }
  for (const repo of new Set(manifests.flatMap((manifest) => manifest.sources.map((source) => source.repo)))) {
    input.push(repo.name, digest(sources.list(repo).join("\n")));
  }

  const repoNamed = (name: string): Repo => workspace.repos.get(name) as Repo;
  const textOf = (repo: string, path: string): string | undefined => {
    const read = readSource(repoNamed(repo), path);
    return "text" in read ? read.text : undefined;
  };
  const compute = async (): Promise<Stored> => {
    const reads: Stored["reads"] = [];
    const complete: NamesPage[] = [];
    for (const one of pages) {
      await context.pace();
      const { docsRepo } = one.manifest;
      complete.push({
        ...one,
        rawText: textOf(docsRepo.name, one.page.path) ?? "",
        docs: await context.docs(docsRepo),
      });
    }
    const groups = await undocumentedNames({
      pages: complete,
      ignoredNames: workspace.config.ignore.names,
      lexicon: context.lexicon,
      pace: context.pace,
      files: (repo) => sources.list(repoNamed(repo)),
      read: (repo, path) => {
        const text = textOf(repo, path);
        reads.push([repo, path, digest(text ?? "")]);
        return text;
      },
    });
    return { groups, reads };
  };
  const { groups } = await context.cache.remember(input, compute, ({ reads }) =>
    reads.every(([repo, path, content]) => digest(textOf(repo, path) ?? "") === content),
  );
  return new Map(manifests.map(({ area, pages }) => [area, groups.splice(0, pages.length)]));
}

export async function parseUnits(
  context: Context,
  repo: Repo,
  path: string,
): Promise<SourceFile | { skipped: string }> {
  await context.pace();
  const read = readSource(repo, path);
  if ("skipped" in read) return read;
  const extracted = await context.cache.remember(["units", path, digest(read.text, 32)], () =>
    extractUnits(path, read.text),
  );
  return "skipped" in extracted ? extracted : { repo: repo.name, path, ...extracted };
}
