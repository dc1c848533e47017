// Makes a planner's edits again on another version of the plan. The service refuses those that cannot hold there.

import { linesOf, stopsOf } from "../plant/patch.js";
import { isSame } from "./orders.js";

/** Two changes to the plant as one, in which the later wins field by field. */
function joined(first, second) {
  const line = (one, other) => {
    const campaign = one?.campaign && other?.campaign && { campaign: { ...one.campaign, ...other.campaign } };
    return { ...one, ...other, ...campaign };
  };
  const byId = Map.groupBy([...(first.machines ?? []), ...(second.machines ?? [])], ({ id }) => id);
  return {
    ...first,
    ...second,
    ...((first.machine || second.machine) && { machine: line(first.machine, second.machine) }),
    ...(byId.size && { machines: [...byId.values()].map(([one, other]) => line(one, other)) }),
  };
}

/** A line's new list of stops takes in the breakdowns that earlier steps added, which may since have been ended. */
function withPlant(edit, edits, earlier) {
  const isListed = ({ machine }) =>
    linesOf(edit.plant).some(({ id, downtime }) => downtime && (id === undefined || String(id) === machine));
  const rest = earlier
    .all("stop")
    .filter(isListed)
    .reduce((kept, stop) => kept.without(stop), edits);
  // A stop that was seen and is not in the plan counts as ended by a colleague, unless it is the planner's own.
  const own = [
    ...stopsOf(earlier.plant ?? {}),
    ...earlier
      .all("stop")
      .map(({ start, end, machine, asRead }) => ({ id: machine, stop: { start, end, ...asRead } })),
  ];
  const isIn = (stops, stop) => stops.some((each) => isSame(each, stop));
  const stopsSeen = edit.stopsSeen.filter(
    (stop) => isIn(stopsOf(edits.plan.instance), stop) || !isIn(own, stop),
  );
  return rest.with({ ...edit, stopsSeen, plant: joined(earlier.find("plant")?.plant ?? {}, edit.plant) });
}

/** Undefined for an edit that has lost its order or its place. */
function again(edit, edits, earlier) {
  const { kind, id, after } = edit;
  const isThere = (other) => Boolean(edits.order(other));
  if (kind === "now") return edit.time > edits.time ? edits.with(edit) : edits;
  if (kind === "plant") return withPlant(edit, edits, earlier);
  if (kind === "add") return edits.plan.started.has(id) ? undefined : edits.withOrder(edit.order);
  if (kind === "progress" || id === undefined) return edits.with(edit);
  if (!isThere(id) || (after && !isThere(after))) return undefined;
  if (kind === "change") return edits.withOrder({ ...edits.order(id), ...edit.fields });
  return kind === "remove" ? edits.withoutOrder(id) : edits.with(edit);
}

/** `edits` with those of each step, and the ids of the orders whose edits had to be left out. */
export function replay(steps, edits) {
  const leftOut = new Set();
  const now = Math.max(edits.time, ...steps.map(({ time = -Infinity }) => time));
  for (const { list, time } of steps) {
    const earlier = edits;
    for (const edit of list) {
      // What was left of an order at one time is not what is left of it at a later one.
      const next = edit.remaining && time < now ? undefined : again(edit, edits, earlier);
      if (next) edits = next;
      else leftOut.add(edit.id);
    }
  }
  return { edits, leftOut: [...leftOut] };
}
