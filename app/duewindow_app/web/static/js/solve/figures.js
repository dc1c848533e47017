// The figures beside the chart: what the schedule costs, and which jobs cost most.

import { facts, fill, html } from "../dom.js";
import { alike, duration, money, number } from "../words.js";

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

export function showCostliest(parent, result, unit, onPick) {
  const costliest = result.schedule
    .map((row, position) => ({ row, position, penalty: row.earliness_penalty + row.tardiness_penalty }))
    .filter(({ penalty }) => penalty > 0)
    .sort((a, b) => b.penalty - a.penalty)
    .slice(0, COSTLIEST_SHOWN);
  const cost = alike(costliest.map(({ penalty }) => penalty));
  const items = costliest.map(({ row, position, penalty }) => {
    const timing = row.tardiness ? "late" : "early";
    const words = `${duration(row.tardiness || row.earliness, unit)} ${timing}`;
    return jobEntry(row.id, timing, words, cost(penalty), () => onPick(position));
  });
  fill(
    parent,
    items.length ? html("ol", { class: "costliest" }, items) : html("p", {}, "No job pays a penalty."),
  );
}

export function showLoads(parent, loads) {
  parent.closest("section").hidden = !loads.length;
  fill(parent, facts(loads));
}

export function showSkipped(parent, { schedule, skipped = [] }, { jobs }, onPick) {
  parent.closest("section").hidden = !skipped.length;
  const costs = new Map(jobs.map((job) => [String(job.id), job.skip_cost]));
  const cost = alike(skipped.map((id) => costs.get(id)));
  const items = skipped.map((id, place) =>
    jobEntry(id, "skipped", "skipped", cost(costs.get(id)), () => onPick(schedule.length + place)),
  );
  fill(parent, html("ol", { class: "costliest" }, items));
}

function jobEntry(id, timing, words, cost, onclick) {
  return html(
    "li",
    {},
    html(
      "button",
      { title: "Show in the chart", onclick },
      html("span", { class: "id" }, id),
      html("span", { class: timing }, words),
      html("strong", {}, cost),
    ),
  );
}
