import { compareDocs, isOtherDocs } from "../../src/names/index.js";

/** Runs the rules on a project in memory. `announced` leaves out leads and notes. */
export async function compare(files, options = {}) {
  const pagesWith = (test) =>
    Object.keys(files)
      .filter(test)
      .map((path) => ({ path, text: files[path] }));
  const pages = pagesWith((path) => /\.(mdx?|rst|adoc)$/.test(path));
  const trees = [{ name: "app", paths: Object.keys(files), read: (path) => files[path] }];
  const { groups, dropped } = await compareDocs({ pages, otherPages: pagesWith(isOtherDocs), trees, ...options });
  const found = groups.flatMap((some, at) => some.map((group) => ({ page: pages[at].path, ...group })));
  const announced = found.filter(({ isLead, tier }) => !isLead && tier !== "note");
  const reasonFor = (name) => dropped.find((candidate) => candidate.name === name)?.reason;
  return { found, announced, names: announced.flatMap(({ names }) => names), reasonFor };
}

export const bullets = (...names) => names.map((name) => `- \`${name}\`: does it\n`).join("");
