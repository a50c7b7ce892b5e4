import ignore from "ignore";
import type { Tree } from "../code/tree.js";
import { cached, sum } from "../common/collections.js";
import { digest } from "../common/hash.js";
import { isHistory } from "../docs/pages.js";
import { ARCHITECTURE, type Domain } from "./domains.js";
import { isExhibit, isUnparsedSource } from "./file-roles.js";
import { type Part, partsOf } from "./parts.js";
import type { Project } from "./project.js";
import { inReadingOrder, inTurns, type Signals } from "./signals.js";

const MAX_PARTS = 12;

/** What one inquiry reads. */
export interface Reading {
  domain: string;
  parts: Part[];
}

export interface Shelves {
  /** By domain, all that it could read within the audit's scope. Each digest stands for the reader too. */
  shelves: Record<string, Part[]>;
  readings: Reading[];
}

interface Choice {
  project: Project;
  tree: Tree;
  signals: Signals;
  isDue(path: string): boolean;
  /** Digests of the parts that have been read. */
  read: Set<string>;
  /** Bytes for one reading. */
  room: number;
  most: number;
}

/** The best of what is unread. The domains take turns, so a small budget still reaches each. */
export async function chooseReadings(domains: Domain[], choice: Choice): Promise<Shelves> {
  const { project, tree, signals, room } = choice;
  const cut = new Map<string, Part[]>();
  const shelves: Shelves["shelves"] = {};
  const queues: Reading[][] = [];
  for (const domain of domains) {
    const shelf: Part[] = [];
    for (const path of inReadingOrder(project, filesOf(domain, project).filter(choice.isDue), signals, domain.words)) {
      await project.pause();
      const parts = cached(cut, path, () => {
        const file = tree.file(path);
        return "skipped" in file ? [] : partsOf(file, room);
      });
      shelf.push(...parts.map((part) => ({ ...part, digest: digest(domain.reader + part.digest, 12) })));
    }
    shelves[domain.name] = shelf;
    const unread = shelf.filter((part) => !choice.read.has(part.digest));
    // The others wait for the architecture, and need only one account of it.
    const most = domain.name === ARCHITECTURE && domains.length > 1 ? 1 : choice.most;
    queues.push(packed(unread, room, most).map((parts) => ({ domain: domain.name, parts })));
  }
  return { shelves, readings: inTurns(queues).slice(0, choice.most) };
}

function filesOf({ files }: Domain, project: Project): string[] {
  if (!files) return [...project.modules.keys(), ...project.readable().filter(isUnparsedSource)];
  const wanted = ignore({ allowRelativePaths: true }).add(files);
  return project.readable().filter((file) => wanted.ignores(file) && !isExhibit(file) && !isHistory(file));
}

/** Each part goes into the first pack with room for it. */
function packed(parts: Part[], room: number, most: number): Part[][] {
  const packs: Part[][] = [];
  for (const part of parts) {
    const pack = packs.find((each) => each.length < MAX_PARTS && sum(each, ({ bytes }) => bytes) + part.bytes <= room);
    if (pack) pack.push(part);
    else if (packs.length < most) packs.push([part]);
  }
  return packs;
}
