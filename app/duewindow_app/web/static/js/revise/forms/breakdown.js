// The form for a breakdown, which also asks when the orders that it interrupts will end.

import { fill, html } from "../../dom.js";
import { rounded } from "../orders.js";
import { openForm } from "../widgets.js";
import { clockNote, grid, labelled, likelyNow, lineField, timeField } from "./inputs.js";

const required = true;

/** The rows that have started and cannot have gone as planned. A stop that is over changes no order that is done. */
const interrupted = (edits, { start, end, machine }) =>
  edits.plan.result.schedule.filter(
    (row) =>
      row.machine === machine &&
      row.start < Math.min(end, edits.now) &&
      row.end > start &&
      Math.max(row.end, end) > edits.now &&
      !edits.find("progress", row.id),
  );

/** `old` is the breakdown that is being corrected, if one is. */
export function openBreakdownForm(desk, signal, old) {
  const { plan, edits } = desk;
  const start = timeField(plan.instance, old?.start ?? likelyNow(edits), { required });
  const end = timeField(plan.instance, old?.end, { required });
  end.require(() => end.value !== null && end.value <= start.value && "This must be after the start.", start);
  const line = plan.instance.machines && lineField(plan, old?.machine);
  const stop = () => ({ kind: "stop", start: start.value, end: end.value, machine: line?.input.value });
  const questions = html("div", { class: "stack", "aria-live": "polite" });
  let [newEnds, unstarted] = [[], []];

  function askAboutOrders() {
    const rows = start.value !== null && end.value > start.value ? interrupted(edits, stop()) : [];
    unstarted = rows.filter((row) => row.start >= start.value).map(({ id }) => id);
    newEnds = rows
      .filter((row) => row.start < start.value)
      .map(({ id, end: planned }) => [
        id,
        timeField(plan.instance, rounded(planned + end.value - start.value), { required }),
      ]);
    const hint = "It is running then. This is its planned end plus the stop.";
    fill(
      questions,
      newEnds.map(([id, field]) => grid(labelled(`${id} will end at`, field, hint))),
      unstarted.length > 0 && html("p", {}, `These count as not started: ${unstarted.join(", ")}.`),
    );
  }

  function add() {
    const ends = [...newEnds.map(([id, { value }]) => [id, value]), ...unstarted.map((id) => [id, null])];
    const progress = ends.map(([id, end]) => ({ kind: "progress", id, end }));
    desk.set([stop(), ...progress].reduce((edits, edit) => edits.with(edit), edits.without(old)));
  }

  for (const field of [start, end, line]) field?.input.addEventListener("input", askAboutOrders);
  askAboutOrders();
  const content = [
    plan.hasSeveralLines && grid(labelled("Line", line)),
    grid(labelled("Down from", start), labelled("Running again at", end)),
    questions,
    clockNote(plan.instance),
  ];
  openForm(old ? "Change the breakdown" : "Add a breakdown", signal, content, { "Add to the edits": add });
}
