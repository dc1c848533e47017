// Edits and their outcomes in a planner's words.

import { hasDates } from "../clock.js";
import { count, money, number } from "../words.js";
import { describeChange, describeOrder, rounded } from "./orders.js";

const TIMESTAMP = /\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)/g;

/** Such as "after A-17 on mill-2". */
export const placeOf = ({ line, after }, plan) =>
  (after === null ? "first" : `after ${after}`) + plan.onLine(line);

/** Such as "120 more". */
export function moreOrLess(change) {
  const amount = rounded(change);
  return Math.abs(amount) < 1e-5 ? "the same" : `${money(Math.abs(amount))} ${amount > 0 ? "more" : "less"}`;
}

/** Such as "12 orders done, 2 running, 46 still to start". */
export function tally(edits) {
  const ends = [...edits.plan.orders.keys()].map((id) => edits.endOfStarted(id));
  const done = ends.filter((end) => end !== null && end <= edits.now).length;
  const waiting = ends.filter((end) => end === null).length;
  return `${count(done, "order")} done, ${number(ends.length - done - waiting)} running, ${number(waiting)} still to start`;
}

/** What the service says to programs, with a planner's dates and advice. */
export const onThePage = (detail, plan) =>
  detail
    .replace(TIMESTAMP, (time) => (hasDates(plan.instance) ? plan.moment(time) : time))
    .replace("give its progress with an end of null", "say so under Progress")
    .replace(
      "Give that job's progress: when it ends, or null if it is to run again. Or say that the stop interrupts it",
      "Press Edit to say when it ends",
    )
    .replace("its end, or null if it has not started", "its end, or that it has not started");

function changeTitle({ id, fields }, before) {
  const isOnlyPin = Object.keys(fields).every((name) => ["fixed_start", "machines"].includes(name));
  if (!isOnlyPin || !("fixed_start" in fields)) return `Change ${id}`;
  return fields.fixed_start === null
    ? `Unpin ${id}`
    : before.fixed_start == null
      ? `Pin ${id}`
      : `Change ${id}`;
}

/** An edit's title, followed by its details. */
export function describeEdit(edit, edits) {
  const [{ plan }, { id }] = [edits, edit];
  switch (edit.kind) {
    case "now":
      return [`It is now ${plan.moment(edit.time)}`, tally(edits)];
    case "progress": {
      if (edit.end === null) return [`${id} has not started`];
      const ending = plan.moment(edit.end) + (edit.machine ? plan.onLine(edit.machine) : "");
      return edit.end <= edits.now
        ? [`${id} is done`, `Ended ${ending}`]
        : [`${id} has started`, `Ends ${ending}`];
    }
    case "stop":
      return [
        `Breakdown${plan.onLine(edit.machine)}`,
        `From ${plan.moment(edit.start)} to ${plan.moment(edit.end)}`,
      ];
    case "add": {
      const like = edit.order.like ? [`Setups as ${edit.order.like}`] : [];
      return [`Add ${id}`, ...describeOrder(edit.order, plan.instance), ...like];
    }
    case "change": {
      const before = plan.orders.get(id);
      return [changeTitle(edit, before), ...describeChange(before, edits.order(id), plan.instance)];
    }
    case "remove":
      return [`Remove ${id}`];
    case "move":
      return [`Move ${id}`, `It runs ${placeOf(edit, plan)}`];
  }
}
