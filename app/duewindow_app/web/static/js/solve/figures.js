// The figures beside the chart: what the schedule costs, and which jobs cost most.

import { facts, fill, html } from "../dom.js";
import { alike, duration, money, number } from "../words.js";
import { penaltyOf, timingOf } from "./entries.js";

const COSTLIEST_SHOWN = 5;
const PLANT_COSTS = {
  machine_cost: "Choice of lines",
  move_penalty: "Moves",
  finish_penalty: "Time to finish",
};

export function showTotals(parent, result, unit) {
  const rows = result.schedule;
  const [early, late] = ["earliness", "tardiness"].map((miss) => rows.filter((row) => row[miss] > 0).length);
  const total = (field) =>
    duration(
      rows.reduce((sum, row) => sum + row[field], 0),
      unit,
    );
  const share = (jobs) => `${number(jobs)} of ${number(rows.length)}`;
  const costs = [
    [`Earliness (${number(early)} early)`, result.earliness_penalty],
    [`Tardiness (${number(late)} late)`, result.tardiness_penalty],
    ["Setup cost", result.setup_cost],
    ...(result.skipped?.length
      ? [[`Skipping (${number(result.skipped.length)} skipped)`, result.skip_cost]]
      : []),
    ...Object.entries(PLANT_COSTS)
      .filter(([field]) => result[field])
      .map(([field, name]) => [name, result[field]]),
  ];
  const cost = alike(costs.map(([, amount]) => amount));
  fill(
    parent,
    html("p", { class: "figure" }, money(result.objective)),
    facts(costs.map(([name, amount]) => [name, cost(amount)])),
    facts([
      early > 0 && result.earliness_penalty === 0
        ? ["Jobs on time or early", share(rows.length - late)]
        : ["Jobs on time", share(rows.length - early - late)],
      ["Time in setups", total("setup_time")],
      ["Idle time", total("idle_time")],
    ]),
  );
}

function costList(entries, unit, onPick) {
  const cost = alike(entries.map(penaltyOf));
  const item = (entry) => jobEntry(entry.id, timingOf(entry, unit), cost(penaltyOf(entry)), onPick);
  return html("ol", { class: "job-list" }, entries.map(item));
}

export function showCostliest(parent, entries, unit, onPick) {
  const costliest = [...entries.values()]
    .filter((entry) => entry.row && penaltyOf(entry) > 0)
    .sort((a, b) => penaltyOf(b) - penaltyOf(a))
    .slice(0, COSTLIEST_SHOWN);
  fill(
    parent,
    costliest.length ? costList(costliest, unit, onPick) : html("p", {}, "No job pays a penalty."),
  );
}

export function showLoads(parent, loads) {
  parent.closest("section").hidden = !loads.length;
  fill(parent, facts(loads));
}

export function showSkipped(parent, entries, onPick) {
  const skipped = [...entries.values()].filter(({ row }) => !row);
  parent.closest("section").hidden = !skipped.length;
  fill(parent, skipped.length > 0 && costList(skipped, null, onPick));
}

/** `onPick(id)` follows a press. */
export function jobEntry(id, { kind, words }, cost, onPick) {
  return html(
    "li",
    {},
    html(
      "button",
      { title: `Show ${id} in the chart`, onclick: () => onPick(id) },
      html("span", { class: "id" }, id),
      html("span", { class: kind }, words),
      cost && html("strong", {}, cost),
    ),
  );
}
