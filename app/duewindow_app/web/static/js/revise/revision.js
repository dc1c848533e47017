// Edits as the body of a revision, and the service's refusals traced back to them.

import { mayRunOn, toJobFields, withoutBlanks } from "./orders.js";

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
  progress: ["progress", ({ id, end, remaining, machine }) => ({ id, end, remaining, machine })],
  downtime: [
    "stop",
    ({ start, end, machine, asRead }) => ({ start, end, machine, ...asRead, interrupts: true }),
  ],
  remove: ["remove", ({ id }) => id],
  change: ["change", ({ id, fields }) => ({ id, ...toJobFields(fields) })],
  add: ["add", ({ order }) => withoutBlanks(toJobFields(order))],
  pin: ["pin", ({ id }) => id],
};

// The plan's own options may name a formulation that has no costs of moving, or a long search.
export const QUICK = { formulation: "auto", gap_limit: 0, time_limit: 3, stall_limit: 1 };

function written(edits, name) {
  const [kind, write] = LISTS[name];
  return edits.all(kind).map(write);
}

const listsOf = (edits, ...names) =>
  Object.fromEntries(names.map((name) => [name, written(edits, name)]).filter(([, list]) => list.length));

/**
 * After an export, the edits of orders go as its book, from which the service learns what the ERP lists.
 * Null where they say more than a book can, as with a rush order, which the next export must not remove.
 */
function bookOf(edits) {
  const book = edits.find("book");
  if (!book) return null;
  const { orders, started } = edits.plan;
  const ids = new Set([...book.listed, ...book.gone]);
  const entries = [...written(edits, "change"), ...written(edits, "add")];
  const saysAll =
    entries.every(({ id }) => ids.has(id) && !edits.hasStarted(id)) &&
    edits.all("remove").every(({ id }) => book.gone.includes(id)) &&
    [...orders.keys(), ...started.keys()].every(
      (id) => ids.has(id) || book.kept.includes(id) || !edits.stays(id),
    );
  if (!saysAll) return null;
  const same = [...ids].filter((id) => (orders.has(id) || started.has(id)) && !edits.find("remove", id));
  return [
    ...entries,
    ...same.filter((id) => !edits.find("change", id) && !edits.find("add", id)).map((id) => ({ id })),
  ];
}

/** What has happened on the lines, which decides what is done and what is running. */
export const eventsOf = (edits) => ({
  now: edits.all("progress").some(({ remaining }) => remaining) ? edits.time : edits.now,
  ...listsOf(edits, "progress", "downtime"),
  plant: edits.plant,
});

/** Only what has happened and what is wanted, with nothing that holds the orders in place. */
export function factsOf(edits) {
  const orders = bookOf(edits);
  return {
    ...QUICK,
    ...eventsOf(edits),
    ...(orders ? { orders } : listsOf(edits, "remove", "change", "add")),
    ...listsOf(edits, "pin"),
  };
}

/** A changed order may find a new place, unless the planner gave it one or only its carried columns changed. */
function keepsItsPlace(edits, id, line) {
  const changed = Object.keys(edits.find("change", id)?.fields ?? {});
  if (edits.find("move", id)) return mayRunOn(edits.order(id), line);
  return changed.every((name) => name === "metadata");
}

/**
 * The search starts from the sequence `from`.
 * @param {import("./edits.js").Edits} edits
 * @param {string} freedom
 * @param {{from?: Map<string, string[]>}} [options]
 */
export function revisionOf(edits, freedom, { from = edits.sequence } = {}) {
  const keeps = (id, line) =>
    freedom === "fit" ? keepsItsPlace(edits, id, line) : mayRunOn(edits.order(id), line);
  return {
    ...factsOf(edits),
    ...(freedom === "steady" ? { steady: true } : { move_cost: 0 }),
    keep_order: freedom === "fit",
    sequence: edits.plan.sequenceField(from, (id, line) => edits.order(id) && keeps(id, line)),
  };
}

/** A revision that keeps a schedule's order. */
export const keeping = (edits, freedom, result) => ({
  ...revisionOf(edits, freedom === "fit" ? "afresh" : freedom, { from: edits.plan.sequence(result) }),
  keep_order: true,
});

/** The edit that a fault points to, if it points to one. */
export function editAt({ pointer }, edits) {
  const [, name, place] = pointer.split("/");
  if (name in LISTS) return edits.all(LISTS[name][0])[place];
  if (name !== "orders") return edits.find(name);
  const id = bookOf(edits)?.[place]?.id;
  return edits.find("add", id) ?? edits.find("change", id) ?? edits.find("book");
}
