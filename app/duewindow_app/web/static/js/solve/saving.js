// Compares the schedule with the plan that a planner would make by hand: the frozen jobs, then by due date.

import { post } from "../api.js";
import { onClock } from "../clock.js";
import { fill, html } from "../dom.js";
import { count, money, percent } from "../words.js";

/** The service's best timing of that order, with the rules that it breaks. */
export function evaluateDueDateOrder(instance, signal) {
  const frozen = (instance.frozen ?? []).map(String);
  const due = (job) => onClock(job.window_end ?? job.due_date ?? Number.MAX_VALUE, instance);
  const byDueDate = [...instance.jobs].sort((a, b) => due(a) - due(b)).map((job) => String(job.id));
  const sequence = [...new Set([...frozen, ...byDueDate])];
  return post("v1/evaluations", { json: { instance, sequence }, signal });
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
  const order = instance.frozen?.length ? "Due-date order after the frozen jobs" : "Due-date order";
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
