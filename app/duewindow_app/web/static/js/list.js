// Earlier solves, newest first: all of them as a view, and the latest few under a new solve.

import { get, pause } from "./api.js";
import { fill, html, muted, onPress, problemNotice, table } from "./dom.js";
import { hasEnded, listedOutcome } from "./outcome.js";
import { localTime, money } from "./words.js";

const COLUMNS = [
  { name: "Name" },
  { name: "Outcome" },
  { name: "Total cost", numeric: true },
  { name: "Submitted" },
];
const PAGE_SIZE = 25;
const REFRESH_MS = 2000;

/**
 * Each plan with its revisions, oldest first. The plan with the latest revision leads.
 * Revisions of a plan that is gone, or on a later page, still stay together.
 */
function families(solves) {
  const byId = new Map(solves.map((solve) => [solve.id, solve]));
  const rootOf = (id) => (byId.get(id)?.parent ? rootOf(byId.get(id).parent) : id);
  const byRoot = new Map();
  for (const solve of solves) byRoot.set(rootOf(solve.id), [solve, ...(byRoot.get(rootOf(solve.id)) ?? [])]);
  return [...byRoot.values()];
}

function nameCell(solve, place, family) {
  const link = (text) => html("a", { href: `#/solves/${solve.id}` }, text);
  const name = solve.name || "Unnamed solve";
  if (!place) return html("td", {}, link(name), solve.parent && html("small", {}, "revises an earlier plan"));
  const from = family.findIndex(({ id }) => id === solve.parent);
  const source = from > 0 ? `of revision ${from}` : from === 0 ? "of the plan" : "of an earlier plan";
  return html(
    "td",
    { class: "revision" },
    link(`Revision ${place}${solve.name === family[0].name ? "" : `: ${name}`}`),
    from !== place - 1 && html("small", {}, source),
  );
}

function row(solve, place, family) {
  const { tone, label } = listedOutcome(solve);
  return html(
    "tr",
    {},
    nameCell(solve, place, family),
    html("td", {}, html("span", { class: "outcome", "data-tone": tone }, label)),
    html("td", { class: "numeric" }, solve.objective != null && money(solve.objective)),
    muted(localTime(solve.created_at), { tag: "td" }),
  );
}

function listing(solves) {
  const rows = families(solves).flatMap((family) => family.map(row));
  return html("div", { class: "card flush solves" }, table(COLUMNS, rows));
}

/** Draws the first page, and again for as long as a solve on it is under way. */
async function watchFirstPage(parent, limit, signal, draw) {
  try {
    for (let before = ""; ; await pause(REFRESH_MS)) {
      const page = await get(`v1/solves?limit=${limit}`, signal);
      if (JSON.stringify(page) !== before) draw(page);
      if (page.items.every(hasEnded)) return;
      before = JSON.stringify(page);
    }
  } catch (problem) {
    if (!signal.aborted) fill(parent, problemNotice(problem));
  }
}

export function showRecent(parent, signal) {
  watchFirstPage(parent, 5, signal, ({ items, next_cursor }) => {
    const all = next_cursor && html("a", { href: "#/solves" }, "All solves");
    const title = html("div", { class: "title-row" }, html("h2", {}, "Recent solves"), all);
    fill(parent, items.length > 0 && html("section", { class: "stack recent" }, title, listing(items)));
  });
}

export function showList(main, signal) {
  const [body, trouble] = [html("div"), html("div")];
  const older = html("button", { hidden: true }, "Show older");
  const paging = new AbortController();
  let shown;

  function draw(page) {
    shown = page;
    older.hidden = !page.next_cursor;
    const none = html(
      "p",
      { class: "card" },
      "Nothing has been solved yet. ",
      html("a", { href: "#/new" }, "Start a plan"),
    );
    fill(body, page.items.length ? listing(page.items) : none);
  }

  onPress(older, trouble, async () => {
    paging.abort(); // A refresh would drop the older pages.
    const page = await get(
      `v1/solves?limit=${PAGE_SIZE}&cursor=${encodeURIComponent(shown.next_cursor)}`,
      signal,
    );
    draw({ ...page, items: [...shown.items, ...page.items] });
  });
  fill(
    main,
    html("div", { class: "column stack" }, html("h1", {}, "Solves"), body, trouble, html("div", {}, older)),
  );
  signal.addEventListener("abort", () => paging.abort());
  watchFirstPage(body, PAGE_SIZE, paging.signal, draw);
}
