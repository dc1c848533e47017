// Edits as the body of a revision, and the service's refusals traced back to them.

import { mayRunOn, rounded, toJobFields, withoutBlanks } from "./orders.js";

export const FREEDOMS = {
  fit: {
    label: "Only fit in the changes",
    meaning: "The other orders keep their lines and their order. Their times may shift.",
  },
  steady: { label: "Keep the plan steady", meaning: "An order moves only where that is clearly worth it." },
  afresh: { label: "Start afresh", meaning: "Any order may move, for the lowest cost." },
};

/** The kind of edit behind each of a revision's lists, and how it is written there. */
const LISTS = {
  progress: ["progress", ({ id, end, machine }) => ({ id, end, machine })],
  remove: ["remove", ({ id }) => id],
  change: ["change", ({ id, fields }) => ({ id, ...toJobFields(fields) })],
  add: ["add", ({ order }) => withoutBlanks(toJobFields(order))],
  downtime: ["stop", ({ start, end, machine }) => ({ start, end, machine })],
};

// The plan's own options may name a formulation that has no costs of moving, or a long search.
const QUICK = { formulation: "auto", gap_limit: 0, time_limit: 3, stall_limit: 1 };

/** A tenth of what a typical order pays for missing its window. */
function steadyMoveCost({ orders }) {
  const rates = [...orders.values()]
    .map(({ earliness_cost = 0, tardiness_cost = 0 }) => Math.max(earliness_cost, tardiness_cost))
    .filter(Boolean)
    .sort((a, b) => a - b);
  return Math.max(rounded((rates[rates.length >> 1] ?? 1) / 10), 1e-6);
}

/** Only what has happened and what is wanted, with nothing that holds the orders in place. */
export function factsOf(edits) {
  const lists = Object.entries(LISTS)
    .map(([name, [kind, write]]) => [name, edits.all(kind).map(write)])
    .filter(([, entries]) => entries.length);
  return { ...QUICK, now: edits.now, ...Object.fromEntries(lists), move_cost: 0 };
}

/** A changed order may find a new place, unless the planner gave it one or only its carried columns changed. */
function keepsItsPlace(edits, id, line) {
  const changed = Object.keys(edits.find("change", id)?.fields ?? {});
  if (edits.find("move", id)) return mayRunOn(edits.order(id), line);
  return changed.every((name) => name === "metadata");
}

/**
 * The search starts from the sequence `from`. The order `free` may leave its place in any case.
 * @param {import("./edits.js").Edits} edits
 * @param {string} freedom
 * @param {{from?: Map<string, string[]>, free?: string}} [options]
 */
export function revisionOf(edits, freedom, { from = edits.sequence, free } = {}) {
  const { plan } = edits;
  const keeps = (id, line) =>
    freedom === "fit" ? id !== free && keepsItsPlace(edits, id, line) : mayRunOn(edits.order(id), line);
  return {
    ...factsOf(edits),
    move_cost: freedom === "steady" ? steadyMoveCost(plan) : 0,
    keep_order: freedom === "fit",
    sequence: plan.sequenceField(from, (id, line) => edits.order(id) && keeps(id, line)),
  };
}

/** A revision that keeps a schedule's order, but for the order `free`. */
export function keeping(edits, freedom, result, free) {
  const keeps = (id, line) => edits.order(id) && mayRunOn(edits.order(id), line) && id !== free;
  const { plan } = edits;
  return {
    ...revisionOf(edits, freedom),
    keep_order: true,
    sequence: plan.sequenceField(plan.sequence(result), keeps),
  };
}

/** The edit that a fault points to, if it points to one. */
export function editAt({ pointer }, edits) {
  const [, name, place] = pointer.split("/");
  return name === "now" ? edits.find("now") : LISTS[name] && edits.all(LISTS[name][0])[place];
}
