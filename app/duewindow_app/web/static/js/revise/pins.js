// A pin holds an order to its start and its line.

import { isSame, onlyOn } from "./orders.js";

export const isPinned = (order) => order.fixed_start != null;

export function pinned(edits, id) {
  const [order, { start, machine }] = [edits.order(id), edits.plan.rows.get(id)];
  const line = edits.plan.hasSeveralLines && { machines: onlyOn(order, machine) };
  return edits.withOrder({ ...order, fixed_start: start, ...line });
}

/** The order as it last was without a pin, in this plan or an earlier one. */
async function beforeItsPin(plan, id) {
  if (plan.orders.has(id) && !isPinned(plan.orders.get(id))) return plan.orders.get(id);
  for await (const ancestor of plan.ancestors()) {
    const order = ancestor?.orders.get(id);
    if (!order || !isPinned(order)) return order;
  }
}

/** The order without its pin. It gets back the lines that the pin took, if their durations still hold. */
export async function unpinned(edits, id) {
  const order = edits.order(id);
  const before = order.machines?.length === 1 && (await beforeItsPin(edits.plan, id));
  const isAsPinned = before && isSame(order.machines, onlyOn(before, order.machines[0].id));
  const stillHold =
    isAsPinned &&
    (before.processing_time === order.processing_time ||
      !before.machines?.some((line) => line.processing_time));
  return { ...order, fixed_start: null, ...(stillHold && { machines: before.machines }) };
}
