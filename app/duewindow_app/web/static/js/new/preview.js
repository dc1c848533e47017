// The jobs as the service understood them, with each warning under its job.

import { moment } from "../clock.js";
import { html, muted, table } from "../dom.js";
import { count, duration, number } from "../words.js";
import { jobOf, locate } from "./findings.js";
import { summary } from "./summary.js";

function rules(job, instance) {
  const at = (words, time) => time != null && `${words} ${moment(time, instance)}`;
  return [
    (instance.machines ?? [instance]).some(({ frozen }) => frozen?.includes(job.id)) && "frozen",
    at("released", job.release),
    at("setup from", job.setup_release),
    at("starts at", job.fixed_start),
    at("deadline", job.deadline),
    job.after?.length && `after ${job.after.join(", ")}`,
    job.pausable && "may pause",
    job.late_fee && `fee of ${number(job.late_fee)} if late`,
    job.skip_cost != null && `may be skipped for ${number(job.skip_cost)}`,
    at("planned to end", job.planned_end),
  ]
    .filter(Boolean)
    .join("; ");
}

/** Such as "fast, glass (2 h, costs 30)". */
function linesOf({ machines }, unit) {
  const withTerms = ({ id, processing_time, cost }) => {
    const terms = [processing_time && duration(processing_time, unit), cost && `costs ${number(cost)}`];
    return terms.some(Boolean) ? `${id} (${terms.filter(Boolean).join(", ")})` : id;
  };
  return machines?.map((entry) => (entry.id ? withTerms(entry) : entry)).join(", ");
}

function columns(instance) {
  const numeric = true;
  const hasWindows = instance.jobs.some((job) => job.window_start !== job.window_end);
  const date = (time) => time != null && moment(time, instance);
  const all = [
    { name: "Job", cell: (job) => job.id },
    { name: "Family", cell: (job) => job.family },
    { name: "Duration", numeric, cell: (job) => duration(job.processing_time, instance.time_unit) },
    { name: "Due from", numeric, cell: (job) => hasWindows && date(job.window_start ?? job.due_date) },
    { name: hasWindows ? "Due by" : "Due", numeric, cell: (job) => date(job.window_end ?? job.due_date) },
    { name: "Early cost", numeric, cell: (job) => number(job.earliness_cost ?? 0) },
    { name: "Late cost", numeric, cell: (job) => number(job.tardiness_cost ?? 0) },
    { name: "Lines", cell: (job) => linesOf(job, instance.time_unit) },
    { name: "Rules", cell: (job) => rules(job, instance) },
  ];
  return all.filter(({ cell }) => instance.jobs.some(cell));
}

export function preview(report, files, onChangeStart) {
  const { instance, warnings } = report;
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
      muted(count(instance.jobs.length, "job")),
    ),
    summary(report, onChangeStart),
    html("div", { class: "card flush preview", tabindex: 0 }, table(shown, rows)),
  );
}
