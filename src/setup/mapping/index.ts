import { createPace } from "../../common/pace.js";
import { Lexicon } from "../../common/terms.js";
import type { Evidence } from "../../evidence/index.js";
import { readPage } from "../../evidence/page-text.js";
import type { Repo, Workspace } from "../../workspace/workspace.js";
import { projectFiles, projectPages } from "../project-files.js";
import { chooseFiles } from "./choose.js";
import { Definitions } from "./definitions.js";
import { keywordsOf } from "./keywords.js";
import { type Role, rolesOf } from "./roles.js";
import { type Subject, subjectOf } from "./subject.js";
import { TextIndex } from "./text-index.js";

export interface MappedFile {
  repo: Repo;
  path: string;
  role: Role;
  /** The telling names that it defines, as the page spells them, best first. */
  defines: string[];
}

export interface MappedPage {
  path: string;
  title: string;
  keywords: string[];
  /** Best first. None when the page is not about the code. */
  files: MappedFile[];
}

/** Maps pages to the files that define their names. A page's result does not depend on which others are asked for. */
export class Mapper {
  readonly definitions: Definitions;

  constructor(
    private readonly workspace: Workspace,
    private readonly evidence: Evidence,
    private readonly signal?: AbortSignal,
  ) {
    this.definitions = new Definitions(evidence);
  }

  /** Leaves out pages that cannot be read. */
  async map(docsRepo: Repo, paths: string[]): Promise<MappedPage[]> {
    if (paths.length === 0) return [];
    const { workspace, evidence, signal } = this;
    const turn = createPace();
    const pace = (): Promise<void> => turn().then(() => signal?.throwIfAborted());
    const lexicon = new Lexicon();
    const site = {
      docs: await evidence.docs({ docsRepo }),
      siteSize: projectPages(workspace, evidence, docsRepo).length,
      lexicon,
    };
    const subjects: Subject[] = [];
    for (const path of paths) {
      await pace();
      const page = readPage(docsRepo, path);
      if ("text" in page) subjects.push(subjectOf(path, page.text, site));
    }
    const index = new TextIndex(subjects, lexicon);
    const listings = new Map(
      [...workspace.repos.values()].map((repo) => [repo, projectFiles(workspace, evidence, repo)]),
    );
    for (const [repo, roles] of rolesOf(listings)) await index.add(repo, roles, pace);

    const pages: MappedPage[] = [];
    for (const subject of subjects) {
      await pace();
      const chosen = await chooseFiles(subject, index, this.definitions);
      const spell = (id: string): string => subject.names.get(id)?.spelling ?? id;
      pages.push({
        path: subject.path,
        title: subject.title,
        keywords:
          chosen.length > 0 ? keywordsOf(subject, new Set(chosen.flatMap(({ defines }) => defines)), index) : [],
        files: chosen.map(({ repo, path, role, tells }) => ({ repo, path, role, defines: tells.map(spell) })),
      });
    }
    return pages;
  }
}
