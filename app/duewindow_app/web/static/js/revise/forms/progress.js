// The forms for what has happened: the time now, and how far the orders are.

import { fill, html, muted, say, table } from "../../dom.js";
import { openForm } from "../widgets.js";
import { tally } from "../wording.js";
import { forecast } from "./forecast.js";
import {
  checkbox,
  clockNote,
  durationField,
  grid,
  labelled,
  lineField,
  nowField,
  ticked,
  timeField,
} from "./inputs.js";

const required = true;

/** What has started and the next order of each line, the latest first, since those are the likeliest to differ. */
function rowsToConfirm(edits) {
  const { result, started } = edits.plan;
  const { schedule } = result;
  const isNext = (row, place) => {
    const before = schedule[place - 1];
    return !before || before.machine !== row.machine || edits.hasStarted(before.id);
  };
  return [
    ...[...started.values()].filter(({ state }) => state === "running"),
    ...schedule.filter(
      (row, place) => row.start < edits.now || edits.hasStarted(row.id) || isNext(row, place),
    ),
  ].sort((a, b) => b.end - a.end);
}

export function openNowForm(desk, signal) {
  const { plan } = desk;
  const now = nowField(desk.edits);
  const [summary, list] = [html("p", { role: "status" }), html("div", { class: "card flush listing" })];
  let { edits } = desk;

  function tableRow({ id, machine, start, end: plannedEnd }) {
    const isOn = edits.hasStarted(id);
    const box = checkbox(isOn, { "aria-label": `${id} has started` });
    const attributes = { required, disabled: !isOn, "aria-label": `End of ${id}` };
    const end = timeField(plan.instance, edits.endOfStarted(id) ?? plannedEnd, attributes);
    const oninput = () => {
      end.input.disabled = !box.checked;
      if (box.checked && end.value === null) return;
      edits = edits.withProgress(id, {
        end: box.checked ? end.value : null,
        machine: edits.find("progress", id)?.machine,
      });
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
    edits = edits.withNow(now.value);
    say(summary, `${tally(edits)}.`);
    const columns = ["Order", "Started", "Ended, or will end"].map((name) => ({ name }));
    fill(list, table(columns, rowsToConfirm(edits).map(tableRow)));
  }

  now.input.addEventListener("input", follow);
  follow();
  const advice = "Orders that have started are not planned again. Correct any that did not go as planned.";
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
  const [old, row, unit] = [edits.find("progress", id), plan.rowOf(id), plan.instance.time_unit];
  const now = nowField(edits);
  const box = checkbox();
  const end = timeField(plan.instance, old?.remaining ? null : (edits.endOfStarted(id) ?? row?.end));
  const left = durationField(old?.remaining);
  const line = plan.instance.machines && lineField(plan, old?.machine ?? row?.machine);
  // One stands in place of the other.
  end.input.addEventListener("input", () => (left.value = null));
  left.input.addEventListener("input", () => (end.value = null));
  end
    .require(() => end.value === null && left.value === null && "Give the end, or what is left.", left)
    .validate();
  const followTick = () => (end.input.disabled = left.input.disabled = !box.checked);
  box.addEventListener("input", followTick);

  function followTime() {
    box.checked ||= now.value !== null && edits.withNow(now.value).hasStarted(id);
    followTick();
  }

  now.input.addEventListener("input", followTime);
  followTime();

  function wanted() {
    const progress = left.value === null ? { end: end.value } : { remaining: left.value };
    return edits
      .withNow(now.value)
      .withProgress(id, box.checked ? { ...progress, machine: line?.input.value } : { end: null });
  }

  const content = [
    grid(labelled("The time now", now)),
    ticked(box, "It is done or running"),
    grid(
      labelled("Ended, or will end", end),
      labelled(
        `Work left${unit ? ` in ${unit}s` : ""}`,
        left,
        "In place of the end, which then follows the shifts.",
      ),
      plan.hasSeveralLines && labelled("Line", line),
    ),
    forecast([now, end, left, line, { input: box }], wanted, (row) => row.id === id),
    clockNote(plan.instance),
  ];
  openForm(`Progress of ${id}`, signal, content, { "Add to the edits": () => desk.set(wanted()) });
}
