import { basename } from "node:path";
import { createPace } from "../../common/pace.js";
import { squash } from "../../common/text.js";
import type { Evidence } from "../../evidence/index.js";
import { readPage } from "../../evidence/page-text.js";
import type { Repo, Workspace } from "../../workspace/workspace.js";
import { projectFiles, projectPages } from "../project-files.js";
import { chooseFiles } from "./choose.js";
import { Definitions } from "./definitions.js";
import { indexSources } from "./source-index.js";
import { sourcesOf } from "./sources.js";
import { isDistinct, type Subject, subjectOf, topicOf } from "./subject.js";

/** A name on more pages than this, and on more than a fifth of all, belongs to the whole site. */
const FEW_PAGES = 8;

export interface MappedFile {
  repo: Repo;
  path: string;
  /** The page's names that it defines, as the page spells them, the distinct ones first. */
  defines: string[];
}

export interface MappedPage {
  path: string;
  title: string;
  /** Best first. None when no file is clearly what the page is about. */
  files: MappedFile[];
}

/** Maps pages to the files that they are about. A page's result does not depend on which others are asked for. */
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
    const { evidence, signal } = this;
    const turn = createPace();
    const pace = (): Promise<void> => turn().then(() => signal?.throwIfAborted());
    const narrow = await this.narrower(docsRepo);
    const subjects: Subject[] = [];
    for (const path of paths) {
      await pace();
      const page = readPage(docsRepo, path);
      if ("text" in page) subjects.push(narrow(subjectOf(path, page.text)));
    }
    const wanted = new Set(subjects.flatMap(({ used }) => [...used]));
    const index = await indexSources(this.sources(), wanted, evidence, pace);

    const pages: MappedPage[] = [];
    for (const subject of subjects) {
      await pace();
      const files = (await chooseFiles(subject, index, this.definitions)).map(({ repo, path, defines }) => {
        const spellings = defines.map((name) => subject.names.get(name) ?? name);
        return { repo, path, defines: spellings.sort((a, b) => Number(isDistinct(b)) - Number(isDistinct(a))) };
      });
      pages.push({ path: subject.path, title: subject.title, files });
    }
    return pages;
  }

  /** The names of the repositories that have sources and are not private. None where there is only one repository. */
  codeRepos(): string[] {
    const repos = this.workspace.repos.size > 1 ? new Set(this.sources().map(({ repo }) => repo)) : [];
    return [...repos].flatMap(({ name, isPrivate }) => (isPrivate ? [] : name));
  }

  private sources(): { repo: Repo; path: string }[] {
    const { workspace, evidence } = this;
    return sourcesOf(
      new Map([...workspace.repos.values()].map((repo) => [repo, projectFiles(workspace, evidence, repo)])),
    );
  }

  /** Takes from a subject what says nothing of one page: the project's name, and names that are all over the site. */
  private async narrower(docsRepo: Repo): Promise<(subject: Subject) => Subject> {
    const { workspace, evidence } = this;
    const docs = await evidence.docs({ docsRepo });
    const mostPages = Math.max(FEW_PAGES, projectPages(workspace, evidence, docsRepo).length / 5);
    const project = [...workspace.repos.values()].flatMap(({ name, root }) => [name, basename(root)]);
    const [projectNames, projectTopics] = [project.map(squash), ["", ...project.map(topicOf)]];
    return (subject) => {
      const isOwn = (name: string): boolean =>
        !projectNames.includes(name) &&
        (docs.pagesMentioning(name).length <= mostPages || subject.topics.includes(topicOf(name)));
      return {
        ...subject,
        topics: subject.topics.filter((topic) => !projectTopics.includes(topic)),
        names: new Map([...subject.names].filter(([name]) => isOwn(name))),
        used: new Set([...subject.used].filter(isOwn)),
      };
    };
  }
}
