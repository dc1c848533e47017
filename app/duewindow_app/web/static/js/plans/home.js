// The plans in force, each with how it delivers and the ways to its run lists.

import { get, itemsOf, pause } from "../api.js";
import { fill, html, link, muted } from "../dom.js";
import { showNew } from "../new/view.js";
import { count, localTime, naturally, number } from "../words.js";
import { openWork } from "./work.js";

const REFRESH_MS = 5000;

function summary(address, { orders, on_time, late, skipped, lines }) {
  const named = lines.map(({ machine }) => machine).filter((line) => line != null);
  const runList = (line) => link(`${address}/run-list/${encodeURIComponent(line)}`, line);
  return [
    html(
      "p",
      {},
      html("strong", {}, `${number(on_time)} of ${count(orders, "order")} on time`),
      late > 0 && html("span", { class: "late" }, ` · ${number(late)} late`),
      skipped > 0 && html("span", {}, ` · ${number(skipped)} skipped`),
    ),
    html(
      "p",
      { class: "run-lists" },
      link(`${address}/run-list`, "Run list"),
      named.sort(naturally).map(runList),
    ),
  ];
}

function card({ name, version, solve, released_at }, signal) {
  const [address, figures] = [`#/plans/${name}`, html("div", { class: "title-row" }, muted("…"))];
  get(`v1/solves/${solve}/delivery`, signal).then(
    (delivery) => fill(figures, summary(address, delivery)),
    (problem) => fill(figures, muted(problem.message)),
  );
  return html(
    "li",
    { class: "card stack" },
    html(
      "div",
      { class: "title-row" },
      html(
        "div",
        { class: "plan-title" },
        html("h2", {}, link(address, name)),
        html("span", { class: "badge", "data-state": "in-force" }, `Version ${version}`),
        openWork(name).length > 0 && html("span", { class: "badge" }, "You have work that is not released"),
      ),
      muted(`Released ${localTime(released_at)}`),
    ),
    figures,
  );
}

async function allPlans(signal) {
  const plans = [];
  for await (const plan of itemsOf("v1/plans", signal)) plans.push(plan);
  return plans.sort((a, b) => naturally(a.name, b.name));
}

/** Until there is a plan, the page opens on making one. */
export async function showPlans(main, signal) {
  let plans = await allPlans(signal);
  if (!plans.length) return showNew(main, signal);
  const list = html("ul", { class: "stack plans" });
  const title = html(
    "div",
    { class: "title-row" },
    html("h1", {}, "Plans in force"),
    link("#/new", "New plan", "button"),
  );
  fill(main, html("div", { class: "column stack" }, title, list));
  const cards = new Map();
  while (!signal.aborted) {
    for (const plan of plans) if (!cards.has(plan.serial)) cards.set(plan.serial, card(plan, signal));
    const shown = plans.map(({ serial }) => cards.get(serial));
    if (shown.length !== list.children.length || shown.some((each) => !each.isConnected)) fill(list, shown);
    await pause(REFRESH_MS);
    plans = await allPlans(signal).catch(() => plans);
  }
}
