import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findingId } from "../../src/findings/identity.js";
import { readEntries } from "../../src/findings/ledger.js";
import { identify } from "../../src/findings/match.js";
import { cite, gap, ledgerWorkspace, record } from "../support/findings.js";

/** The id that a review proposes: from the kind and the names. */
const said = (rule, names, message, citation, fields) =>
  gap(findingId(rule, ...names), rule, names, message, citation, fields);
const byId = (findings) => new Map(findings.map((finding) => [finding.id, finding]));
const isSame = (before, after) => identify([after], byId([before]))[0].id === before.id;

// Five facts about one name, in nine lines of one function.
const FACTS = [
  {
    kinds: ["gap-default", "gap-option", "gap-behaviour"],
    lines: [[1, "def search(query, limit=10, offset=0):"]],
    wordings: [
      "`limit` defaults to 10.",
      "Unless `limit` is given, 10 rows come back.",
      "The default of `limit`, 10, is not stated.",
    ],
  },
  {
    kinds: ["gap-constraint", "gap-behaviour", "contradiction"],
    lines: [
      [2, "if limit < 0:"],
      [3, 'raise ValueError("limit cannot be negative")'],
    ],
    wordings: [
      "A negative `limit` raises an error.",
      "`limit` must not be negative.",
      "The page does not say that negative values are rejected.",
    ],
  },
  {
    kinds: ["gap-constraint", "gap-behaviour"],
    lines: [
      [4, "if limit + offset > 5000:"],
      [5, 'raise ValueError("the window holds 5000 rows at most")'],
    ],
    wordings: [
      "`limit` plus `offset` cannot exceed 5,000.",
      "Paging stops at row 5000.",
      "A `limit` that reaches past 5000 raises an error.",
    ],
  },
  {
    kinds: ["gap-constraint", "gap-behaviour"],
    lines: [
      [6, "if not isinstance(limit, int):"],
      [7, 'raise TypeError("limit must be an integer")'],
    ],
    wordings: [
      "`limit` must be an integer.",
      "Floats raise an error, since only an integer will do.",
      "Non-integer values of `limit` are rejected.",
    ],
  },
  {
    kinds: ["gap-behaviour", "gap-option"],
    lines: [
      [8, "if limit is None:"],
      [9, "return scan_everything(query)"],
    ],
    wordings: [
      "`limit=None` scans the whole table.",
      "With `None`, every row is scanned.",
      "Passing None makes it scan everything.",
    ],
  },
];

const telling = ({ kinds, lines, wordings }, shift = 0) =>
  fc
    .tuple(
      fc.constantFrom(...kinds),
      fc.constantFrom(["limit"], ["limit", "search"], ["Table.search", "limit"], ["LIMIT"]),
      fc.constantFrom(...wordings),
      fc.constantFrom(...lines),
    )
    .map(([rule, names, message, [line, quote]]) => said(rule, names, message, cite(quote, line + shift)));

const anyFact = fc.constantFrom(...FACTS);
const check = (property) => fc.assert(property, { seed: 5, numRuns: 1000 });

describe("a model's finding", () => {
  it("is the same under other words, another kind, fewer names and a neighbouring line, all at once", () => {
    check(
      fc.property(
        anyFact.chain((fact) => fc.tuple(telling(fact), telling(fact))),
        ([before, after]) => isSame(before, after),
      ),
    );
  });

  it("is the same after its code has moved", () => {
    const moved = anyFact.map((fact) => ({ ...fact, lines: fact.lines.slice(-1) }));
    check(
      fc.property(
        moved.chain((fact) => fc.tuple(telling(fact), telling(fact, 200))),
        ([before, after]) => isSame(before, after),
      ),
    );
  });

  it("is not another fact about the same name, even under the same proposed id", () => {
    const twoFacts = fc.shuffledSubarray(FACTS, { minLength: 2, maxLength: 2 });
    check(
      fc.property(
        twoFacts.chain((facts) => fc.tuple(...facts.map((fact) => telling(fact)))),
        ([before, after]) => !isSame(before, after),
      ),
    );
  });

  it("keeps its own id among its neighbours, in any order", () => {
    const answer = fc.tuple(...FACTS.map((fact) => telling(fact)));
    check(
      fc.property(answer, answer, (first, second) => {
        const known = identify(first, new Map());
        expect(byId(known).size).toBe(FACTS.length);
        const ids = identify(second.toReversed(), byId(known)).map(({ id }) => id);
        expect(ids.reverse()).toEqual(known.map(({ id }) => id));
      }),
    );
  });

  const signature = cite("def search(query, limit=10, offset=0):");
  const limit = said("gap-default", ["limit"], "`limit` defaults to 10.", signature);

  it.each([
    ["another name in the same line", said("gap-default", ["offset"], "`offset` defaults to 10.", signature), false],
    ["the same fact on another page", { ...limit, id: "other", path: "faq.md", page_id: "faq" }, false],
    ["a page that was renamed", { ...limit, id: "other", path: "guide/search.md" }, true],
    [
      "the same default in another SDK",
      said("gap-default", ["limit"], "Ten hits.", cite("limit ?? 10", 7, { path: "a.ts" })),
      true,
    ],
    ["no names, but the same code", said("gap-behaviour", [], "Only 10 rows come back.", signature), true],
  ])("and %s", (_, after, expected) => {
    expect(isSame(limit, after)).toBe(expected);
  });

  it("is not another name of the same function", () => {
    const about = (name) => said("gap-option", ["search", name], `\`search\` takes \`${name}\`.`, signature);
    expect(isSame(about("limit"), about("offset"))).toBe(false);
  });

  it("counts once when one run says it twice", () => {
    expect(identify([limit, { ...limit, message: "The default `limit` is 10." }], new Map())).toEqual([limit]);
  });

  it("follows its page to another area", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [limit]);
    record(workspace, 1, [{ ...limit, id: "other", area: "queries", page_id: "find" }], { scope: "queries" });
    expect(readEntries(workspace)).toMatchObject([{ id: limit.id, scope: "queries", page_id: "find" }]);
  });

  it("takes the new words when its code changes", () => {
    const workspace = ledgerWorkspace();
    record(workspace, 0, [limit]);
    record(workspace, 1, [said("gap-default", ["limit"], "`limit` defaults to 25.", cite("def search(limit=25):"))]);
    expect(readEntries(workspace)).toMatchObject([
      { id: limit.id, status: "open", message: "`limit` defaults to 25." },
    ]);
  });
});
