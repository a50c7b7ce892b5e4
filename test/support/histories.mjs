// Random weeks of a project, played against the product and against an oracle that only knows what is true.
// test/findings/histories.test.ts plays a few, bench/histories.mjs a thousand.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { recordRun } from "../../dist/findings/ledger.js";
import { dismiss } from "../../dist/findings/triage.js";
import { exportFindings } from "../../dist/reports/export.js";
import { loadWorkspace } from "../../dist/workspace/workspace.js";
import { auditInProcess } from "./audits.mjs";
import { seeded } from "./random.mjs";
import { limitFinding, listingOf, pageOf, sourceOf } from "./things.mjs";

const WEEKS = 4;
const NAMES = ["boil", "chill", "pour"];
/** For each rule, whether its fault is there, and whether seeing that takes the code. */
const FAULTS = {
  "undocumented-name": {
    isThere: (thing) => thing.option && !thing.documented,
    isSeenInDocs: (thing) => thing.documented,
  },
  "gap-constraint": { isThere: (thing) => thing.limit, isSeenInDocs: () => false },
  "broken-link": { isThere: (thing) => thing.link, isSeenInDocs: () => true },
  "removed-entry": {
    isThere: (thing) => thing.documented && !thing.option,
    isSeenInDocs: (thing) => !thing.documented,
  },
};
/** Every thing starts with these. */
const FIRST_FAULTS = ["undocumented-name", "gap-constraint", "broken-link"];

/** What can happen to a thing in a week. `fresh` gives a new word. */
const EVENTS = {
  "rename page": (thing, { move, fresh }) => move("site", thing, "page", `docs/${fresh()}.md`),
  "rename source": (thing, { move, fresh }) => move("lib", thing, "source", `src/${fresh()}/${fresh()}.py`),
  "rename page id": (thing, { fresh }) =>
    Object.assign(thing, { id: fresh(), listed: { page: thing.page, source: thing.source } }),
  "refresh manifest": (thing) => Object.assign(thing, { listed: { page: thing.page, source: thing.source } }),
  "move to a new area": (thing, { fresh }) => Object.assign(thing, { area: fresh() }),
  "rename area": ({ area }, { things, fresh }) => {
    const name = fresh();
    for (const thing of things) if (thing.area === area) thing.area = name;
  },
  "rename docs repository": (_, { repos, fresh }) => Object.assign(repos, { site: fresh() }),
  "rename code repository": (_, { repos, fresh }) => Object.assign(repos, { lib: fresh() }),
  // Rules doubt an entry that the code lacked when it was listed, so nobody lists one here.
  document: (thing) => {
    if (thing.documented || thing.option)
      Object.assign(thing, { documented: !thing.documented, isJustListed: !thing.documented });
  },
  "drop option": (thing) => Object.assign(thing, { option: thing.isJustListed || !thing.option }),
  "drop limit": (thing) => Object.assign(thing, { limit: !thing.limit }),
  "mend link": (thing) => Object.assign(thing, { link: !thing.link }),
  "delete page": (thing, { things }) => Object.assign(thing, { isDeleted: things.filter(isAudited).length > 1 }),
  "unlist page": (thing, { things }) => Object.assign(thing, { isUnlisted: things.filter(isAudited).length > 1 }),
  dismiss: (thing, { dismissals, pick }) => dismissals.push([thing, pick(FIRST_FAULTS)]),
  "save report": (_, world) => Object.assign(world, { savesReport: true }),
};

/** Each hides the code for one audit, and gives back how to undo that. */
const ABSENCES = {
  "no checkout": (lib) => {
    fs.renameSync(lib, `${lib}-away`);
    return () => fs.renameSync(`${lib}-away`, lib);
  },
  "sparse checkout": (lib) => {
    shell(lib, "git sparse-checkout set elsewhere");
    return () => shell(lib, "git sparse-checkout disable");
  },
  "unreadable sources": (lib, things) => {
    for (const { source } of things) fs.writeFileSync(path.join(lib, source), Buffer.alloc(64));
    return () => {};
  },
};

const isAudited = (thing) => !thing.isDeleted && !thing.isUnlisted;
const shell = (cwd, script) => execFileSync("sh", ["-c", script], { cwd, stdio: "pipe" });

/** Plays one history. `problem` is the first difference from the oracle, if any; `story` is what had happened. */
export async function playHistory(seed) {
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "docs-audit-history-")));
  const story = [];
  try {
    return { problem: await play(worldOf(top, seeded(seed)), story), story };
  } finally {
    fs.rmSync(top, { recursive: true, force: true });
  }
}

function worldOf(top, random) {
  let words = 0;
  const things = NAMES.map((name, at) => {
    const files = { page: `docs/${name}.md`, source: `src/${name}.py` };
    const state = { option: true, limit: true, link: true, documented: false };
    return { name, id: name, area: at === 0 ? "hot" : "cold", ...files, listed: files, ...state, expected: {} };
  });
  return {
    top,
    random,
    things,
    repos: { site: "site", lib: "lib" },
    dismissals: [],
    pick: (items) => items[Math.floor(random() * items.length)],
    fresh: () => `n${++words}`,
    move(repo, thing, file, to) {
      fs.rmSync(path.join(top, repo, thing[file]), { force: true });
      thing[file] = to;
      if (random() < 0.6) thing.listed = { ...thing.listed, [file]: to };
    },
  };
}

async function play(world, story) {
  const { top, things, random, pick } = world;
  const configFile = path.join(top, "audit/config.toml");
  let entries = [];
  for (let week = 0; week <= WEEKS; week++) {
    for (let left = week === 0 ? 0 : 1 + Math.floor(random() * 4); left > 0; left--) {
      const [thing, event] = [pick(things.filter(isAudited)), pick(Object.keys(EVENTS))];
      story.push(`week ${week}: ${event} (${thing.name})`);
      EVENTS[event](thing, world);
    }
    if (world.savesReport)
      fs.writeFileSync(path.join(top, "site/AUDIT.md"), await exportFindings(loadWorkspace(configFile), "markdown"));
    world.savesReport = false;
    for (const thing of things) thing.isJustListed = false;
    writeWorld(world, week);
    for (const [thing, rule] of world.dismissals.splice(0)) {
      const expected = thing.expected[rule];
      if (expected.state !== "open") continue;
      await dismiss(loadWorkspace(configFile), [expected.id], "Known");
      expected.isDismissed = true;
    }

    const absence = week > 0 && random() < 0.25 ? pick(Object.keys(ABSENCES)) : undefined;
    if (absence) story.push(`week ${week}: ${absence}`);
    const restore = ABSENCES[absence]?.(path.join(top, "lib"), things);
    entries = await auditInProcess(configFile, {
      afterFollowing: (workspace) => absence || review(world, workspace, week),
    });
    restore?.();

    const isKnown = (thing, rule) =>
      FIRST_FAULTS.includes(rule) ||
      rule in thing.expected ||
      (FAULTS[rule].isThere(thing) && isAudited(thing) && !absence && thing.listed.page === thing.page);
    const rulesOf = (thing) => Object.keys(FAULTS).filter((rule) => isKnown(thing, rule));
    if (entries.length !== things.flatMap(rulesOf).length)
      return `week ${week}: ${entries.length} entries: ${entries.map(({ message }) => message).join(" ")}`;
    for (const thing of things) {
      for (const rule of rulesOf(thing)) {
        const entry = entries.find((each) => each.rule === rule && each.message.includes(thing.name));
        const [got, wanted] = [entry && factsOf(entry), predict(world, thing, rule, entry, !absence)];
        if (!isDeepStrictEqual(got, wanted))
          return `week ${week}: ${rule} of ${thing.name} is ${JSON.stringify(got)}, not ${JSON.stringify(wanted)}. ${JSON.stringify(entry?.history)} ${entry?.stays_open}`;
      }
    }
  }
  return undefined;
}

/** The oracle. It moves what is expected of one finding on by a week. */
function predict({ repos }, thing, rule, entry, isCodeSeen) {
  thing.expected[rule] ??= { id: entry?.id, state: "open", announcements: 1 };
  const expected = thing.expected[rule];
  const { isThere, isSeenInDocs } = FAULTS[rule];
  const isCheck = rule === "broken-link";
  if (thing.isDeleted || (thing.isUnlisted && !isCheck)) {
    if (expected.state === "open") expected.state = "retired";
    return { id: expected.id, status: expected.state, announcements: expected.announcements };
  }
  const canFind = isCheck || (isCodeSeen && thing.listed.page === thing.page);
  if (expected.state === "open" && !isThere(thing) && (isCodeSeen || isSeenInDocs(thing))) expected.state = "resolved";
  else if (expected.state === "resolved" && isThere(thing) && canFind) {
    expected.state = "open";
    if (!expected.isDismissed) expected.announcements++;
  }
  const { id, state, isDismissed, announcements } = expected;
  if (state === "resolved") return { id, status: state, announcements };
  const place = [isCheck ? `_checks-${repos.site}` : thing.area, repos.site, thing.page];
  return { id, status: isDismissed ? "dismissed" : "open", announcements, place };
}

function factsOf({ id, status, retired, history, scope, repo, path }) {
  const announcements = history.filter(({ event }) => ["new", "grew", "reopened"].includes(event)).length;
  if (status === "resolved") return { id, status: retired ? "retired" : status, announcements };
  return { id, status: status === "dismissed" ? status : "open", announcements, place: [scope, repo, path] };
}

/** Stands in for a model, which mentions an open finding only now and then. */
function review({ things, repos, random }, workspace, week) {
  for (const thing of things.filter((each) => isAudited(each) && each.limit && each.listed.page === each.page)) {
    if (thing.expected["gap-constraint"]?.state === "open" && random() < 0.5) continue;
    const place = { repo: repos.site, path: thing.page, area: thing.area, page_id: thing.id };
    const found = [limitFinding(thing.name, place, { repo: repos.lib, path: thing.source })];
    recordRun(workspace, {
      runId: `${week}-${thing.name}`,
      scope: thing.area,
      at: new Date().toISOString(),
      found,
      resolved: [],
      repos: [],
    });
  }
}

function writeWorld({ top, things, repos }, week) {
  fs.rmSync(path.join(top, "audit/manifests"), { recursive: true, force: true });
  const files = {
    "audit/config.toml": `[checks]\nlevel = "quick"\n[repos.${repos.site}]\npath = "../site"\n[repos.${repos.lib}]\npath = "../lib"\n`,
    "lib/setup.cfg": "[metadata]\n",
  };
  for (const thing of things) {
    files[`lib/${thing.source}`] = sourceOf(thing.name, thing);
    if (thing.isDeleted) fs.rmSync(path.join(top, "site", thing.page), { force: true });
    else files[`site/${thing.page}`] = pageOf(thing.name, thing);
    if (!isAudited(thing)) continue;
    const manifest = `audit/manifests/${thing.area}.toml`;
    files[manifest] ??= `docs_repo = "${repos.site}"\n`;
    files[manifest] += listingOf({ id: thing.id, ...thing.listed, repo: repos.lib });
  }
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(top, file)), { recursive: true });
    fs.writeFileSync(path.join(top, file), text);
  }
  const date = `2026-01-${10 + week}T12:00:00Z`;
  const commit = `GIT_AUTHOR_DATE=${date} GIT_COMMITTER_DATE=${date} git -c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false -c maintenance.auto=false commit -q --allow-empty -m Week`;
  shell(
    top,
    `for repo in site lib; do (cd $repo && { test -d .git || git init -q --template=; } && git add -A && ${commit}) || exit; done`,
  );
}
