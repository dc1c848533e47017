// The forms for what has happened: the time now, and how far the orders are.

import { fill, html, muted, say, table } from "../../dom.js";
import { openForm } from "../widgets.js";
import { tally } from "../wording.js";
import { checkbox, clockNote, grid, labelled, likelyNow, lineField, ticked, timeField } from "./inputs.js";

const required = true;

/**
 * A tick for whether an order has started, and its end if it has.
 * @param {import("../edits.js").Edits} edits
 * @param {string} id
 * @param {{box?: object, end?: object}} [attributes]
 */
function progressFields(edits, id, { box: boxAttributes, end: endAttributes } = {}) {
  const { instance, rows } = edits.plan;
  const end = timeField(instance, edits.endOfStarted(id) ?? rows.get(id)?.end, {
    required,
    ...endAttributes,
  });
  const box = checkbox(edits.hasStarted(id), boxAttributes);
  const follow = () => (end.input.disabled = !box.checked);
  box.addEventListener("input", follow);
  follow();
  const apply = (edits, line) => edits.withProgress(id, box.checked ? end.value : null, line);
  return { box, end, apply };
}

/** What has started and the next order of each line, the latest first, since those are the likeliest to differ. */
function rowsToConfirm(edits) {
  const { schedule } = edits.plan.result;
  const isNext = (row, place) => {
    const before = schedule[place - 1];
    return !before || before.machine !== row.machine || edits.hasStarted(before.id);
  };
  return schedule
    .filter((row, place) => row.start < edits.now || edits.hasStarted(row.id) || isNext(row, place))
    .sort((a, b) => b.end - a.end);
}

export function openNowForm(desk, signal) {
  const { plan } = desk;
  const now = timeField(plan.instance, likelyNow(desk.edits), { required });
  const [summary, list] = [html("p", { role: "status" }), html("div", { class: "card flush listing" })];
  let { edits } = desk;

  function tableRow({ id, machine, start }) {
    const names = { box: { "aria-label": `${id} has started` }, end: { "aria-label": `End of ${id}` } };
    const { box, end, apply } = progressFields(edits, id, names);
    const oninput = () => {
      if (box.checked && end.value === null) return;
      edits = apply(edits, edits.find("progress", id)?.machine);
      say(summary, `${tally(edits)}.`);
    };
    const planned = html("small", {}, `Planned from ${plan.moment(start)}${plan.onLine(machine)}`);
    return html(
      "tr",
      { oninput },
      html("td", {}, id, planned),
      html("td", {}, box),
      html("td", {}, end.input),
    );
  }

  function follow() {
    if (now.value === null) return;
    edits = edits.with({ kind: "now", time: now.value });
    say(summary, `${tally(edits)}.`);
    const columns = ["Order", "Started", "Ended, or will end"].map((name) => ({ name }));
    fill(list, table(columns, rowsToConfirm(edits).map(tableRow)));
  }

  now.input.addEventListener("input", follow);
  follow();
  const advice = "Orders that have started leave the plan. Correct any that did not go as planned.";
  const content = [
    grid(labelled("The time now", now)),
    summary,
    muted(advice),
    list,
    clockNote(plan.instance),
  ];
  openForm("Set the time now", signal, content, { "Add to the edits": () => desk.set(edits) });
}

export function openProgressForm(desk, id, signal) {
  const { plan, edits } = desk;
  const { box, end, apply } = progressFields(edits, id);
  const line =
    plan.instance.machines &&
    lineField(plan, edits.find("progress", id)?.machine ?? plan.rows.get(id)?.machine);
  const content = [
    ticked(box, "It is done or running"),
    grid(labelled("Ended, or will end", end), plan.hasSeveralLines && labelled("Line", line)),
    clockNote(plan.instance),
  ];
  const actions = { "Add to the edits": () => desk.set(apply(desk.edits, line?.input.value)) };
  openForm(`Progress of ${id}`, signal, content, actions);
}
