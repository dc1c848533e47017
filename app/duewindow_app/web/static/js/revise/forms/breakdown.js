// The forms that add a breakdown and end one. The service pauses what is running, and goes on in the shifts.

import { onClock } from "../../clock.js";
import { select } from "../../dom.js";
import { linesOf, withLineChanged } from "../../plant/patch.js";
import { openForm } from "../widgets.js";
import { forecast } from "./forecast.js";
import { clockNote, grid, labelled, likelyNow, lineField, nowField, timeField } from "./inputs.js";

const required = true;
const IDLE = "No order is running on the line now.";
const NOW_HINT = "What has started by then pauses, and goes on afterwards.";

/** `old` is the breakdown that is being corrected, if one is. */
export function openBreakdownForm(desk, signal, old) {
  const { plan, edits } = desk;
  const now = nowField(edits);
  const start = timeField(plan.instance, old?.start ?? now.value, { required });
  const end = timeField(plan.instance, old?.end, { required });
  end.require(() => end.value !== null && end.value <= start.value && "This must be after the start.", start);
  let isStartSet = Boolean(old);
  start.input.addEventListener("input", () => (isStartSet = true));
  now.input.addEventListener("input", () => {
    if (!isStartSet) start.value = now.value;
    end.validate();
  });
  const line = plan.instance.machines && lineField(plan, old?.machine);
  const stop = () => ({ kind: "stop", start: start.value, end: end.value, machine: line?.input.value });
  const wanted = () => edits.without(old).withNow(now.value).with(stop());
  const content = [
    grid(plan.hasSeveralLines && labelled("Line", line), labelled("The time now", now, NOW_HINT)),
    grid(labelled("Down from", start), labelled("Running again at", end)),
    forecast([now, start, end, line], wanted, ({ machine }) => machine === stop().machine, IDLE),
    clockNote(plan.instance),
  ];
  const title = old ? "Change the breakdown" : "Add a breakdown";
  openForm(title, signal, content, { "Add to the edits": () => desk.set(wanted()) });
}

/** The plan's stops that have begun, and that it does not know to be over. */
function stopsInForce(edits) {
  const { instance, start: known } = edits.plan;
  return linesOf(edits.plantAsEdited)
    .flatMap((line) =>
      (line.downtime ?? []).map((stop) => ({
        line,
        stop,
        start: onClock(stop.start, instance),
        end: onClock(stop.end, instance),
      })),
    )
    .filter(({ start, end }) => start <= likelyNow(edits) && end > known)
    .sort((a, b) => b.end - a.end);
}

export const hasStopInForce = (edits) => stopsInForce(edits).length > 0;

export function openEndForm(desk, signal) {
  const { plan, edits } = desk;
  const stops = stopsInForce(edits);
  const names = stops.map(({ line, start, end }, place) => [
    String(place),
    `${plan.hasSeveralLines ? `${line.id}: ` : ""}${plan.moment(start)} to ${plan.moment(end)}`,
  ]);
  const [which, now] = [{ input: select({}, names) }, nowField(edits)];
  const chosen = () => stops[which.input.value];
  const end = timeField(plan.instance);
  const reopening = () => end.value ?? now.value;

  function wanted() {
    const { line, stop, start } = chosen();
    const shorter = reopening() > start ? [{ ...stop, end: reopening() }] : [];
    const downtime = line.downtime.flatMap((other) => (other === stop ? shorter : [other]));
    return edits
      .withNow(now.value)
      .withPlant(withLineChanged(plan.instance, edits.plant, line.id, { downtime }));
  }

  const content = [
    labelled("Breakdown", which),
    grid(labelled("The time now", now), labelled("Running again at", end, "Blank: it runs again now.")),
    forecast([which, now, end], wanted, ({ machine }) => machine === chosen().line.id, IDLE),
    clockNote(plan.instance),
  ];
  openForm("End a breakdown", signal, content, { "Add to the edits": () => desk.set(wanted()) });
}
