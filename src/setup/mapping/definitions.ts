import { readSource } from "../../code/tree.js";
import { cached } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { Evidence } from "../../evidence/index.js";
import { Surface } from "../../names/surface.js";
import type { Repo } from "../../workspace/workspace.js";

const SURENESS = { offered: 1, internal: 0.6, private: 0.3 };

/** The squashed names that a file defines, each with how surely a page that uses it means this definition. */
export type Defined = ReadonlyMap<string, number>;

/** What files define. Each is parsed once, and the audit that follows finds it in the cache. */
export class Definitions {
  private readonly known = new Map<string, Promise<Defined | undefined>>();
  private readonly surfaces = new Map<string, Surface>();

  constructor(private readonly evidence: Evidence) {}

  /** Undefined for a file that is no evidence, such as a generated one. */
  of(repo: Repo, path: string): Promise<Defined | undefined> {
    return cached(this.known, `${repo.name}/${path}`, async () => {
      const file = await this.evidence.source(repo, path);
      if ("skipped" in file) return undefined;
      const exported = this.surfaceOf(repo).exportsOf(path);
      const defined = new Map<string, number>();
      for (const { name, owner, role, isPublic, isKey } of file.units.flatMap(({ defines }) => defines)) {
        const isSetting = isKey || role === "flag" || role === "env";
        const isOffered = isSetting || exported === "all" || exported.has(name) || exported.has(owner);
        const sureness = !isPublic ? SURENESS.private : isOffered ? SURENESS.offered : SURENESS.internal;
        const id = squash(name);
        defined.set(id, Math.max(sureness, defined.get(id) ?? 0));
      }
      return defined;
    });
  }

  private surfaceOf(repo: Repo): Surface {
    return cached(this.surfaces, repo.name, () => {
      const texts = new Map<string, string | undefined>();
      const read = (path: string): string | undefined =>
        cached(texts, path, () => {
          const source = readSource(repo, path);
          return "text" in source ? source.text : undefined;
        });
      return new Surface({ paths: new Set(this.evidence.files(repo)), read });
    });
  }
}
