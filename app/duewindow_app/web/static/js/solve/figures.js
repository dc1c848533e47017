// The figures round the chart: how the schedule delivers, and what it costs.

import { facts, fill, html, muted } from "../dom.js";
import { alike, count, duration, money, naturally, number, SECONDS_IN } from "../words.js";

const COSTS = {
  tardiness_penalty: "Being late",
  earliness_penalty: "Being early",
  setup_cost: "Setups",
  skip_cost: "Skipping",
  machine_cost: "Choice of lines",
  move_penalty: "Moving orders",
  finish_penalty: "Time to finish",
};

/** Working time is no number of days, as a day may have eight hours of it. */
const hours = (length, unit) =>
  unit && length * SECONDS_IN[unit] >= 86400
    ? `${number(Math.round((length * SECONDS_IN[unit]) / 360) / 10)} h`
    : duration(length, unit);

const share = (fraction) => `${Math.round(fraction * 100)}%`;

const tile = (name, ...content) => html("div", {}, html("h2", {}, name), ...content);

function loadList(lines) {
  const entry = ({ machine, load }) => [
    machine ?? "The line",
    [html("meter", { value: load, "aria-hidden": "true" }), html("span", {}, share(load))],
  ];
  return facts(lines.toSorted((a, b) => naturally(a.machine, b.machine)).map(entry));
}

/** `onPick(id)` follows a press on an order, here and below. */
export function showDelivery(parent, delivery, unit, onPick) {
  const { orders, on_time, late_orders, setup_time, resets, lines } = delivery;
  const misses = ["late", "early", "skipped"].filter((kind) => delivery[kind]);
  const delay = ({ id, tardiness }) =>
    jobEntry(id, { kind: "late", words: `${duration(tardiness, unit)} late` }, onPick);
  const busy = lines.reduce((sum, line) => sum + line.work_time + line.setup_time, 0);
  fill(
    parent,
    tile(
      "Orders on time",
      html("p", { class: "figure" }, number(on_time), html("small", {}, ` of ${number(orders)}`)),
      html(
        "p",
        { class: "misses" },
        misses.map((kind) => html("span", { class: kind }, `${number(delivery[kind])} ${kind}`)),
      ),
    ),
    tile(
      "Worst delays",
      late_orders.length
        ? html("ol", { class: "job-list" }, late_orders.map(delay))
        : html("p", {}, "No order is late."),
    ),
    tile(
      "Time in setups",
      html("p", { class: "figure" }, hours(setup_time, unit)),
      setup_time > 0 && muted(`${share(setup_time / busy)} of the busy time`),
      resets != null && muted(count(resets, "reset")),
    ),
    tile("Load", loadList(lines)),
  );
}

export function showTotals(parent, result) {
  const costs = Object.entries(COSTS).filter(([field]) => result[field]);
  const cost = alike(costs.map(([field]) => result[field]));
  fill(
    parent,
    html("p", { class: "figure" }, money(result.objective)),
    facts(costs.map(([field, name]) => [name, cost(result[field])])),
  );
}

export function showSkipped(parent, entries, onPick) {
  const skipped = [...entries.values()].filter(({ row }) => !row);
  const item = ({ id, job }) =>
    jobEntry(id, { kind: "skipped", words: `costs ${money(job.skip_cost)}` }, onPick);
  parent.closest("section").hidden = !skipped.length;
  fill(parent, html("ol", { class: "job-list" }, skipped.map(item)));
}

export const jobEntry = (id, { kind, words }, onPick) =>
  html(
    "li",
    {},
    html(
      "button",
      { title: `Show ${id} in the chart`, onclick: () => onPick(id) },
      html("span", { class: "id" }, id),
      html("span", { class: kind }, words),
    ),
  );
