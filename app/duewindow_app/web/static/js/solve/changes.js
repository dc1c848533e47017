// What a revision changed against the plan that it was made from.

import { get, send } from "../api.js";
import { fill, html, muted } from "../dom.js";
import { money, number } from "../words.js";
import { moveWords, timingOf } from "./entries.js";
import { jobEntry } from "./figures.js";

const OPEN_UP_TO = 5; // jobs in a list of good or plain news; bad news is always open

/** The chart, and for a revision its changes. Those are null too once the parent is gone. */
export async function fetchDrawing({ id, parent }, signal) {
  const path = `v1/solves/${id}`;
  const chart = async (query = "") => (await send(`${path}/gantt.svg${query}`, { signal })).text();
  try {
    if (parent) return await Promise.all([chart(`?from=${parent}`), get(`${path}/changes`, signal)]);
  } catch (problem) {
    if (problem.status !== 404) throw problem;
  }
  return [await chart(), null];
}

export const parentLink = (parent, words) => html("a", { href: `#/solves/${parent}` }, words);

/** The old plan may not be one that can still be run, so a lower cost is not called a saving. */
function costChange({ cost_change, old_cost, new_cost }) {
  const direction = html("small", {}, cost_change > 0 ? " more" : " less");
  const sums = cost_change
    ? `cost ${money(old_cost)} before, and cost ${money(new_cost)} now`
    : `cost ${money(new_cost)}`;
  return [
    html("p", { class: "figure" }, cost_change ? [money(Math.abs(cost_change)), direction] : "Same cost"),
    muted(`The jobs in both plans ${sums}.`),
  ];
}

function lists(changes, entries, unit, onPick) {
  const timed = (id) => jobEntry(id, timingOf(entries.get(id), unit), null, onPick);
  const moved = (move) => jobEntry(move.id, { kind: "moved", words: moveWords(move, unit) }, null, onPick);
  const farthestFirst = [...changes.moved].sort((a, b) => Math.abs(b.by) - Math.abs(a.by));
  const lateness = (id) => entries.get(id).row?.tardiness ?? 0;
  const latestFirst = [...changes.newly_late].sort((a, b) => lateness(b) - lateness(a));
  return [
    { name: "Now late", items: latestFirst.map(timed), isBad: true },
    { name: "Now skipped", items: changes.newly_skipped.map(timed), isBad: true },
    { name: "No longer late", items: changes.no_longer_late.map(timed) },
    { name: "No longer skipped", items: changes.no_longer_skipped.map(timed) },
    { name: "Added", items: changes.added.map(timed) },
    { name: "Done or removed", items: changes.removed.map((id) => html("li", { class: "gone" }, id)) },
    { name: "Moved", items: farthestFirst.map(moved) },
  ].filter(({ items }) => items.length);
}

export function showChanges(card, parent, changes, entries, unit, onPick) {
  card.closest("section").hidden = false;
  if (!changes) {
    const gone = "The plan that this one revises has expired or was deleted, so there is nothing to compare.";
    return fill(card, muted(gone));
  }
  const wasOpen = new Map(
    [...card.querySelectorAll("details")].map((list) => [list.dataset.name, list.open]),
  );
  const folded = ({ name, items, isBad }) =>
    html(
      "details",
      {
        "data-name": name,
        class: isBad && "bad",
        open: (wasOpen.get(name) ?? (isBad || items.length <= OPEN_UP_TO)) && "",
      },
      html("summary", {}, name, html("strong", {}, number(items.length))),
      html("ol", { class: "job-list" }, items),
    );
  const news = [
    !changes.newly_late.length && "None of them has become late.",
    !changes.moved.length && "None has moved.",
  ].filter(Boolean);
  fill(
    card,
    costChange(changes),
    news.length > 0 && html("p", {}, news.join(" ")),
    lists(changes, entries, unit, onPick).map(folded),
    html("p", { class: "parent" }, parentLink(parent, "Open the plan before")),
  );
}
