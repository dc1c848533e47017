// Compares the schedule with the plan that a planner would make by hand: the frozen jobs, then by due date.

import { post } from "../api.js";
import { onClock } from "../clock.js";
import { fill, html } from "../dom.js";
import { count, money, percent } from "../words.js";

/** The service's best timing of that order, with the rules that it breaks. */
export function evaluateDueDateOrder(instance, signal) {
  const due = (job) => onClock(job.window_end ?? job.due_date ?? Number.MAX_VALUE, instance);
  const byDueDate = [...instance.jobs].sort((a, b) => due(a) - due(b));
  const lines = dealOut(byDueDate, instance.machines ?? [{ frozen: instance.frozen }]);
  const sequence = instance.machines
    ? Object.fromEntries(lines.map(({ id, ids }) => [id, ids]))
    : lines[0].ids;
  return post("v1/evaluations", { json: { instance, sequence }, signal });
}

/** After the frozen jobs, each goes to the line that has the least work with it. */
function dealOut(jobs, machines) {
  const lines = machines.map(({ id, frozen = [] }) => ({ id: String(id), ids: frozen.map(String), work: 0 }));
  const waiting = new Map(jobs.map((job) => [String(job.id), job]));
  const workWith = (line, job) => {
    const place = (job.machines ?? [line.id]).find((entry) => String(entry.id ?? entry) === line.id);
    return place === undefined ? Infinity : line.work + (place.processing_time ?? job.processing_time);
  };
  for (const line of lines) {
    for (const id of line.ids) {
      line.work = workWith(line, waiting.get(id));
      waiting.delete(id);
    }
  }
  for (const [id, job] of waiting) {
    const line = lines.reduce((best, other) => (workWith(other, job) < workWith(best, job) ? other : best));
    line.work = workWith(line, job);
    line.ids.push(id);
  }
  return lines;
}

function difference(saving, theirs) {
  if (saving === 0) return html("p", { class: "figure" }, "Same cost");
  const share = saving > 0 && saving < theirs ? Math.min(saving / theirs, 0.99) : Math.abs(saving / theirs);
  return html(
    "p",
    { class: saving > 0 ? "figure saved" : "figure" },
    money(Math.abs(saving)),
    html("small", {}, saving > 0 ? " saved" : " more", theirs > 0 && ` (${percent(share)})`),
  );
}

export function showSaving(parent, result, instance, { objective, violations }) {
  const hasFrozen = (instance.machines ?? [instance]).some(({ frozen }) => frozen?.length);
  const order =
    (hasFrozen ? "Due-date order after the frozen jobs" : "Due-date order") +
    (instance.machines?.length > 1 ? ", with each job on the line that has the least work" : "");
  // Where no timing meets the deadlines and fixed starts, the service does not look for a cheap one.
  const isRushed = violations.some(({ rule }) => rule === "deadline" || rule === "fixed_start");
  const timing = isRushed ? "with every job as early as it may run" : "at its best timing";
  const broken =
    violations.length > 0 &&
    html(
      "details",
      { open: parent.querySelector("details")?.open && "" },
      html("summary", {}, `That order breaks ${count(violations.length, "rule")}`),
      html(
        "ul",
        {},
        violations.map((violation) => html("li", {}, violation.detail)),
      ),
    );
  fill(
    parent,
    difference(objective - result.objective, objective),
    html("p", { class: "muted" }, `${order}, ${timing}, costs ${money(objective)}.`),
    broken,
  );
}
