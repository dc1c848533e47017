// The jobs as the service understood them, with each warning under its job.

import { moment, zoneOf } from "../clock.js";
import { html, table } from "../dom.js";
import { count, duration, number } from "../words.js";
import { jobOf, locate } from "./findings.js";

function rules(job, instance) {
  const at = (words, time) => time != null && `${words} ${moment(time, instance)}`;
  return [
    instance.frozen?.includes(job.id) && "frozen",
    at("released", job.release),
    at("starts at", job.fixed_start),
    at("deadline", job.deadline),
    job.after?.length && `after ${job.after.join(", ")}`,
    job.pausable && "may pause",
  ]
    .filter(Boolean)
    .join("; ");
}

function columns(instance) {
  const numeric = true;
  const date = (time) => time != null && moment(time, instance);
  const all = [
    { name: "Job", cell: (job) => job.id },
    { name: "Family", cell: (job) => job.family },
    { name: "Duration", numeric, cell: (job) => duration(job.processing_time, instance.time_unit) },
    { name: "Due from", numeric, cell: (job) => date(job.window_start ?? job.due_date) },
    { name: "Due by", numeric, cell: (job) => date(job.window_end ?? job.due_date) },
    { name: "Early cost", numeric, cell: (job) => number(job.earliness_cost ?? 0) },
    { name: "Late cost", numeric, cell: (job) => number(job.tardiness_cost ?? 0) },
    { name: "Rules", cell: (job) => rules(job, instance) },
  ];
  return all.filter(({ cell }) => instance.jobs.some(cell));
}

function summary(instance) {
  const { jobs, changeovers, setup_times, setup_costs, machine, origin } = instance;
  const setups = changeovers
    ? count(changeovers.length, "changeover rule")
    : setup_times || setup_costs
      ? "setups between jobs"
      : "no setups";
  const stops = machine?.downtime?.length && count(machine.downtime.length, "downtime period");
  return [count(jobs.length, "job"), setups, stops, origin && `times in ${zoneOf(instance)}`]
    .filter(Boolean)
    .join(" · ");
}

export function preview({ instance, warnings }, files) {
  const shown = columns(instance);
  const rows = instance.jobs.flatMap((job, position) => {
    const remarks = warnings
      .filter((warning) => jobOf(warning) === position)
      .map((warning) =>
        html(
          "tr",
          { class: "warned remark" },
          html("td", { colspan: shown.length }, `Warning: ${locate(warning, files).message}`),
        ),
      );
    const cells = shown.map(({ cell, numeric }) => html("td", { class: numeric && "numeric" }, cell(job)));
    return [html("tr", { class: remarks.length > 0 && "warned" }, cells), ...remarks];
  });
  return html(
    "section",
    { class: "stack recent" },
    html(
      "div",
      { class: "title-row" },
      html("h2", {}, "As it was read"),
      html("p", { class: "muted" }, summary(instance)),
    ),
    html("div", { class: "card flush preview", tabindex: 0 }, table(shown, rows)),
  );
}
