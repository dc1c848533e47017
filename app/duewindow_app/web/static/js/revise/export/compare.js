// What is new, changed and gone in an export, as proposals that the planner can tick.
// A proposal has a `group`, an `id`, `details`, whether it `isTicked` at first, and `apply(edits)`.

import { onClock } from "../../clock.js";
import { describeChange, describeOrder, onlyOn, toOrder } from "../orders.js";
import { isPinned } from "../pins.js";
import { hasMatrices, ONLY_LINE } from "../plan.js";

/** The ids that earlier plans had and this one lacks. `isWhole` is false where one of those plans is gone. */
export async function formerOrders(plan) {
  const former = { ids: new Set(), isWhole: true };
  for await (const ancestor of plan.ancestors()) {
    if (!ancestor) former.isWhole = false;
    for (const id of ancestor?.orders.keys() ?? []) if (!plan.orders.has(id)) former.ids.add(id);
  }
  return former;
}

/** Why the file cannot be laid over the plan at all, if it cannot. */
export function misfit(plan, { instance }) {
  const hasLines = instance.machines && !plan.instance.machines;
  return (
    hasLines &&
    "The file has lines, and this plan has only one. Say above which line to plan, or start a new solve."
  );
}

function newOrder(edits, order, former) {
  const isBack = former.ids.has(order.id);
  return {
    group: isBack ? "former" : "new",
    id: order.id,
    details: describeOrder(order, edits.plan.instance),
    isTicked: !isBack,
    needsLike: hasMatrices(edits.plan.instance),
    order,
    apply: (edits, like) => edits.withOrder({ ...order, like }),
  };
}

function knownOrder(edits, id, { order, kept }) {
  const { plan } = edits;
  const changes = describeChange(edits.order(id), order, plan.instance);
  const details = [...changes, ...kept.map((label) => `${label}: kept`)];
  const change = (edits) => edits.withOrder(order);
  if (edits.find("remove", id)) {
    const apply = (edits) => change(edits.without(edits.find("remove", id)));
    return { group: "former", id, details: ["Removed in your edits", ...details], isTicked: false, apply };
  }
  if (!edits.hasStarted(id))
    return changes.length > 0 && { group: "changed", id, details, isTicked: true, apply: change };
  const end = edits.endOfStarted(id);
  const state = `${end <= edits.now ? "Done at" : "Running until"} ${plan.moment(end)}`;
  const apply = (edits) => change(edits.withProgress(id, null));
  return { group: "started", id, details: [state, ...changes], isTicked: false, apply };
}

function goneOrder(edits, id) {
  const row = edits.plan.rows.get(id);
  const reason = (edits.find("add", id) && "Added in your edits") || (isPinned(edits.order(id)) && "Pinned");
  const details = [row && `Planned to start ${edits.plan.moment(row.start)}`, reason].filter(Boolean);
  return { group: "gone", id, details, isTicked: !reason, apply: (edits) => edits.withoutOrder(id) };
}

/** The file's stops that are still to come, and that the plan does not have. */
function newStops(edits, instance, conversion) {
  const { plan } = edits;
  return plan.lines.flatMap((line) => {
    const source = instance.machines
      ? instance.machines.find(({ id }) => String(id) === line)
      : instance.machine;
    const machine = line === ONLY_LINE ? undefined : line;
    const known = [
      ...(plan.machines.get(line).downtime ?? []),
      ...edits.all("stop").filter((stop) => stop.machine === machine),
    ];
    const from = Math.max(edits.now ?? plan.opening, conversion.start);
    const covers = (stop) => (old) =>
      onClock(old.start, plan.instance) <= Math.max(stop.start, from) &&
      onClock(old.end, plan.instance) >= stop.end;
    return (source?.downtime ?? [])
      .map(({ start, end }) => ({
        kind: "stop",
        start: conversion.time(start),
        end: conversion.time(end),
        machine,
      }))
      .filter((stop) => stop.end > from && !known.some(covers(stop)))
      .map((stop) => ({
        group: "stops",
        id: `From ${plan.moment(stop.start)}${plan.onLine(line)}`,
        details: [`Until ${plan.moment(stop.end)}`],
        // A file without lines does not say which of several is down.
        isTicked: Boolean(instance.machines) || !plan.hasSeveralLines,
        apply: (edits) => edits.with(stop),
      }));
  });
}

/** `file` is an Export. An order that has started and is gone from the file is as it should be, and is only counted. */
export function compare(edits, { file, instance, conversion, former }) {
  const ids = [...edits.plan.orders.keys(), ...edits.all("add").map(({ id }) => id)];
  // A job that has left the plan no longer holds up the jobs after it.
  const inPlan = (order) =>
    toOrder({ ...order, after: order.after?.filter((id) => !former.ids.has(id)) }, edits.plan.instance);
  const listed = [...file.orders.values()].map((read) => {
    const old = edits.order(read.id);
    if (!old) return newOrder(edits, inPlan(read), former);
    const { order, kept } = file.over(old);
    // It does stay on that job's line, which the plan knows and the file does not.
    if (old.machines?.length === 1 && order.after?.some((id) => former.ids.has(id)))
      order.machines = onlyOn(order, old.machines[0].id);
    return knownOrder(edits, read.id, { order: inPlan(order), kept });
  });
  const absent = ids.filter((id) => !file.orders.has(id));
  const gone = absent.filter((id) => edits.stays(id)).map((id) => goneOrder(edits, id));
  return {
    proposals: [...listed.filter(Boolean), ...gone, ...newStops(edits, instance, conversion)],
    unchanged: listed.filter((proposal) => !proposal).length,
    finished: absent.filter((id) => edits.hasStarted(id)).length,
  };
}

/** What else the file holds, which a revision cannot change. */
export function notTaken({ instance, reading }) {
  const holders = [instance, instance.machine ?? {}, ...(instance.machines ?? [])];
  const has = (...names) =>
    holders.some((holder) => names.some((name) => holder[name]?.length ?? holder[name]));
  return [
    (hasMatrices(instance) || has("changeovers")) && "setups",
    has("shifts") && "shifts",
    has("frozen") && "frozen orders",
    has("available_from", "initial_family") && "starting state of the lines",
    has("setup_time_cost", "finish_cost", "move_cost") && "costs of the lines and of moves",
    instance.jobs.some(({ planned_end }) => planned_end != null) && "planned ends",
    reading?.initial_sequence && "starting order",
  ].filter(Boolean);
}
