// What has changed since an earlier version, or since the solve that a revision was made from.

import { get } from "../api.js";
import { fill, html, link, muted, say } from "../dom.js";
import { money, number } from "../words.js";
import { moveWords, timingOf } from "./entries.js";
import { jobEntry } from "./figures.js";

const OPEN_UP_TO = 5; // orders in a list of good or plain news; bad news is always open

/** The solve to compare with, and what it is called. A revision is compared with its version, whatever lies between. */
export function earlierOf({ parent }, { plan, earlier }) {
  if (!earlier) return parent && { id: parent, name: "the solve before", address: `#/solves/${parent}` };
  const { solve, version } = earlier;
  return { id: solve, name: `version ${version}`, address: `#/plans/${plan}/versions/${version}` };
}

/** Null where the earlier solve is gone, or is on a clock that cannot be compared. */
export const fetchChanges = (path, earlier, signal) =>
  get(`${path}/changes?from=${earlier.id}`, signal).catch((problem) => {
    if (problem.status !== 404 && problem.status !== 422) throw problem;
    return null;
  });

/** The old plan may not be one that can still be run, so a lower cost is not called a saving. */
function costChange({ cost_change, old_cost, new_cost }) {
  const direction = html("small", {}, cost_change > 0 ? " more" : " less");
  const sums = cost_change
    ? `cost ${money(old_cost)} before, and cost ${money(new_cost)} now`
    : `cost ${money(new_cost)}`;
  return [
    html("p", { class: "figure" }, cost_change ? [money(Math.abs(cost_change)), direction] : "Same cost"),
    muted(`The orders in both plans ${sums}.`),
  ];
}

function lists(changes, entries, unit, onPick) {
  const gone = (id) => html("li", { class: "gone" }, id);
  const timed = (id) => (entries.has(id) ? jobEntry(id, timingOf(entries.get(id), unit), onPick) : gone(id));
  const moved = (move) => jobEntry(move.id, { kind: "moved", words: moveWords(move, unit) }, onPick);
  const farthestFirst = [...changes.moved].sort((a, b) => Math.abs(b.by) - Math.abs(a.by));
  const lateness = (id) => entries.get(id)?.row?.tardiness ?? 0;
  const latestFirst = [...changes.newly_late].sort((a, b) => lateness(b) - lateness(a));
  return [
    { name: "Now late", items: latestFirst.map(timed), isBad: true },
    { name: "Now skipped", items: changes.newly_skipped.map(timed), isBad: true },
    { name: "Started, and ending at another time", items: changes.slipped.map(moved) },
    { name: "No longer late", items: changes.no_longer_late.map(timed) },
    { name: "No longer skipped", items: changes.no_longer_skipped.map(timed) },
    { name: "Added", items: changes.added.map(timed) },
    { name: "Started or removed", items: changes.removed.map(gone) },
    { name: "Moved", items: farthestFirst.map(moved) },
  ].filter(({ items }) => items.length);
}

export function showChanges(card, earlier, changes, entries, unit, onPick) {
  card.closest("section").hidden = false;
  say(card.previousElementSibling, `Changes since ${earlier.name}`);
  if (!changes)
    return fill(
      card,
      muted("It has expired, was deleted or has another clock, so there is nothing to compare."),
    );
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
    !changes.moved.length && !changes.slipped.length && "None has moved.",
  ].filter(Boolean);
  fill(
    card,
    costChange(changes),
    news.length > 0 && html("p", {}, news.join(" ")),
    lists(changes, entries, unit, onPick).map(folded),
    html("p", { class: "parent" }, link(earlier.address, `Open ${earlier.name}`)),
  );
}
