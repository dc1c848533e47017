// The figures beside the chart: what the schedule costs, and which jobs cost most.

import { facts, fill, html } from "../dom.js";
import { alike, duration, money, number } from "../words.js";

const COSTLIEST_SHOWN = 5;

export function showTotals(parent, result, unit) {
  const rows = result.schedule;
  const [early, late] = ["earliness", "tardiness"].map((miss) => rows.filter((row) => row[miss] > 0).length);
  const total = (field) =>
    duration(
      rows.reduce((sum, row) => sum + row[field], 0),
      unit,
    );
  const share = (jobs) => `${number(jobs)} of ${number(rows.length)}`;
  const cost = alike([result.earliness_penalty, result.tardiness_penalty, result.setup_cost]);
  fill(
    parent,
    html("p", { class: "figure" }, money(result.objective)),
    facts([
      [`Earliness (${number(early)} early)`, cost(result.earliness_penalty)],
      [`Tardiness (${number(late)} late)`, cost(result.tardiness_penalty)],
      ["Setup cost", cost(result.setup_cost)],
    ]),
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
    return html(
      "li",
      {},
      html(
        "button",
        { title: "Show in the chart", onclick: () => onPick(position) },
        html("span", { class: "id" }, row.id),
        html("span", { class: timing }, `${duration(row.tardiness || row.earliness, unit)} ${timing}`),
        html("strong", {}, cost(penalty)),
      ),
    );
  });
  fill(
    parent,
    items.length ? html("ol", { class: "costliest" }, items) : html("p", {}, "No job pays a penalty."),
  );
}
