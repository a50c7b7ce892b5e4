// Inlined into the report as one script, so it imports only types. It makes nodes, never HTML.
import type { Card, Source } from "./card.js";

const BATCH = 50;
const ACTIVE = ["new", "reopened", "open"];
const FACETS = ["status", "tier", "severity", "area", "rule"] as const;
const TIER_LABELS: Record<string, string> = { list: "Missing from a list", feature: "Missing feature" };

type Facet = (typeof FACETS)[number];

const cards = JSON.parse(find("#data").textContent ?? "[]") as Card[];
const searchTexts = new Map(cards.map((card) => [card, searchTextOf(card)]));
const filters = find<HTMLFormElement>("#filters");
const search = find<HTMLInputElement>("#search");
const list = find("#list");
const more = find("#more");

/** The address holds the view and the filters, so that Back works and a view can be bookmarked. */
let state = new URLSearchParams();
let matching: Card[] = [];

function find<Found extends HTMLElement>(selector: string): Found {
  return document.querySelector(selector) as Found;
}

function all<Found extends HTMLElement>(selector: string): Found[] {
  return [...document.querySelectorAll<Found>(selector)];
}

function make(tag: string, className: string, ...children: (Node | string | false)[]): HTMLElement {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children.filter((child) => child !== false));
  return element;
}

function link(label: string, url: string | undefined): HTMLElement {
  return url
    ? Object.assign(make("a", "place", label), { href: url, rel: "noreferrer" })
    : make("span", "place", label);
}

function withCode(parts: string[]): (Node | string)[] {
  return parts.map((part, at) => (at % 2 ? make("code", "", part) : part));
}

function searchTextOf({ id, rule, page, message, suggestion = [], names, sources }: Card): string {
  const code = sources.flatMap(({ place, lines }) => [place, ...lines]);
  return [id, rule, page, message.join(""), suggestion.join(""), ...names, ...code].join("\n").toLowerCase();
}

function renderSource({ place, url, line, lines }: Source, names: string[]): HTMLElement {
  const rows = lines.map((text, at) => {
    const words = text.split(/([\p{L}\p{N}_]+)/u).map((word) => (names.includes(word) ? make("mark", "", word) : word));
    return make(
      "div",
      "row",
      make("span", "number", text === "…" ? "" : String(line + at)),
      make("code", "", ...words),
    );
  });
  return make("figure", "source", make("figcaption", "", link(place, url)), ...rows);
}

function renderDetails(card: Card): HTMLElement[] {
  const events = card.history.map(({ date, text }) => make("li", "", make("time", "", date), " ", ...withCode(text)));
  const action = ACTIVE.includes(card.status) ? `dismiss ${card.id} --reason "…"` : `reopen ${card.id}`;
  return [
    ...card.sources.slice(1).map((source) => renderSource(source, card.names)),
    make("ol", "history", ...events),
    make("p", "", make("code", "command", `docs-audit findings ${action}`)),
  ];
}

function renderCard(card: Card): HTMLElement {
  const [source, ...others] = card.sources;
  const label = others.length > 0 ? `${others.length} more in the code, and history` : "History";
  const facts = [card.area, card.rule, card.origin === "model" && "by the model", card.id].filter(Boolean).join(" · ");
  const details = make("details", "", make("summary", "", label, make("span", "facts", facts)));
  details.addEventListener("toggle", () => details.append(...renderDetails(card)), { once: true });
  const head = make(
    "header",
    "",
    make("span", `severity ${card.severity}`, card.severity),
    card.tier !== "" && make("span", `tag ${card.tier}`, TIER_LABELS[card.tier] ?? card.tier),
    card.status !== "open" && make("span", `tag ${card.status}`, card.status),
    link(card.line > 0 ? `${card.page}:${card.line}` : card.page, card.url),
  );
  return make(
    "article",
    "card",
    head,
    make("p", "message", ...withCode(card.message)),
    card.suggestion !== undefined && make("p", "message", make("b", "", "Suggestion: "), ...withCode(card.suggestion)),
    ...card.remarks.map((remark) => make("p", "remark", ...withCode(remark))),
    source !== undefined && renderSource(source, card.names),
    details,
  );
}

function hasValue(card: Card, facet: Facet, value: string): boolean {
  if (facet === "tier" && value === "") return card.tier !== "note";
  if (facet !== "status") return value === "" || card[facet] === value;
  if (value === "") return ACTIVE.includes(card.status);
  return value === "all" || card.status === value || (value === "new" && card.status === "reopened");
}

function chosen(name: string): string {
  return state.get(name) ?? "";
}

function showMore(): void {
  const shown = list.childElementCount;
  list.append(...matching.slice(shown, shown + BATCH).map(renderCard));
  more.hidden = list.childElementCount === matching.length;
  more.textContent = `Show more (${(matching.length - list.childElementCount).toLocaleString("en")} left)`;
}

function renderFindings(): void {
  const words = chosen("q").toLowerCase().split(/\s+/);
  const page = chosen("page");
  const searched = cards.filter(
    (card) => (page === "" || card.page === page) && words.every((word) => searchTexts.get(card)?.includes(word)),
  );
  const passing = (facets: readonly Facet[]): Card[] =>
    searched.filter((card) => facets.every((facet) => hasValue(card, facet, chosen(facet))));

  for (const facet of FACETS) {
    // Each count says what choosing that value would show.
    const pool = passing(FACETS.filter((other) => other !== facet));
    for (const input of all<HTMLInputElement>(`input[name=${facet}]`)) {
      const count = pool.filter((card) => hasValue(card, facet, input.value)).length;
      input.checked = input.value === chosen(facet);
      input.parentElement?.classList.toggle("none", count === 0);
      input.parentElement?.querySelector(".count")?.replaceChildren(count.toLocaleString("en"));
    }
  }
  matching = passing(FACETS);
  const total = `${matching.length.toLocaleString("en")} ${matching.length === 1 ? "finding" : "findings"}`;
  const isFiltered = [...FACETS, "q", "page"].some(chosen);
  find("#total").textContent = page ? `${total} on ${page}` : total;
  const others = FACETS.filter((facet) => facet !== "tier");
  const notes = chosen("tier") === "" ? passing(others).filter(({ tier }) => tier === "note").length : 0;
  Object.assign(find("#notes"), {
    hidden: notes === 0,
    href: `#${new URLSearchParams({ ...Object.fromEntries(state), tier: "note" })}`,
    textContent: `Show ${notes.toLocaleString("en")} ${notes === 1 ? "note" : "notes"}`,
  });
  find("#clear").hidden = !isFiltered;
  find("#empty").hidden = matching.length > 0;
  find("#empty").textContent = isFiltered ? "No finding matches." : "No open findings.";
  list.replaceChildren();
  showMore();
}

function followAddress(): void {
  state = new URLSearchParams(location.hash.slice(1));
  const views = all("main > section");
  const current = views.find(({ id }) => id === chosen("view")) ?? views[0];
  for (const view of views) {
    view.hidden = view !== current;
    find(`nav [data-view=${view.id}]`).ariaCurrent = view === current ? "page" : null;
  }
  search.value = chosen("q");
  renderFindings();
}

function choose(name: string, value: string): void {
  if (value) state.set(name, value);
  else state.delete(name);
  renderFindings();
  history.replaceState(null, "", `#${state}`);
}

function focusCard(index: number): void {
  if (index >= list.childElementCount) showMore();
  const card = list.children[index];
  card?.querySelector("summary")?.focus({ preventScroll: true });
  card?.scrollIntoView({ block: "nearest" });
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey || find("#findings").hidden) return;
  const at = [...list.children].findIndex((card) => card.contains(document.activeElement));
  if (event.target === search && event.key !== "Enter") return;
  if (event.target === search) focusCard(0);
  else if (event.key === "/") search.select();
  else if (event.key === "j") focusCard(at + 1);
  else if (event.key === "k") focusCard(Math.max(at - 1, 0));
  else return;
  if (event.key === "/") search.focus();
  event.preventDefault();
}

filters.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement) choose(target.name, target.value);
});
search.addEventListener("input", () => choose("q", search.value));
more.addEventListener("click", () => focusCard(list.childElementCount));
find("#skip").addEventListener("click", () => focusCard(0));
document.addEventListener("keydown", onKey);
window.addEventListener("hashchange", followAddress);

// On a phone the filters start folded, so that the findings are in sight.
const wide = matchMedia("(min-width: 801px)");
const foldFilters = (): boolean => find("#facets").toggleAttribute("open", wide.matches);
wide.addEventListener("change", foldFilters);
foldFilters();
followAddress();
