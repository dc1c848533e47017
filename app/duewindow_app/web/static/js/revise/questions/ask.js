// The two questions: when a new order could be ready, and what it would take for a late one to be on time.

import { ask } from "./view.js";

// How many times more an hour of the order that is wanted at once counts than an hour of all others together.
const URGENCY = 100;

export function askOnTime(desk, signal, order) {
  const { plan } = desk;
  const wished = {
    ...order,
    deadline: Math.min(order.window_end, order.deadline ?? Infinity),
    skip_cost: null,
  };
  ask(desk, signal, {
    title: `What would it take for ${order.id} to be on time?`,
    order,
    wished,
    impossible: "It cannot be on time.",
    answered: (row) => ({
      headline: `It can be on time, and end ${plan.ending(row)}.`,
      taken: { ...order, deadline: wished.deadline },
      note: "In the new plan, its due date is a deadline.",
    }),
  });
}

/** Due at once, at a rate that outweighs all else. */
function atOnce(order, { plan, edits }) {
  const rates = [...plan.orders.values()].map(
    (other) => (other.tardiness_cost ?? 0) + (other.earliness_cost ?? 0),
  );
  const tardiness_cost = URGENCY * Math.ceil(rates.reduce((sum, rate) => sum + rate, 1));
  const due = edits.now ?? plan.opening;
  return { ...order, window_start: due, window_end: due, tardiness_cost, earliness_cost: 0, late_fee: null };
}

/** `onBack()` returns to the form. */
export function askWhenReady(desk, signal, order, onBack) {
  const { plan } = desk;
  const isUrgent = order.window_end == null;
  const soonest = (row) => ({
    headline: `It could be ready ${plan.moment(row.end)}${plan.onLine(row.machine)}.`,
    taken: { ...order, deadline: row.end },
    note: "It was put as early as the search could. In the new plan, that time is its deadline.",
  });
  const cheapest = (row) => ({
    headline: `It would be ready ${plan.ending(row)}${row.tardiness || row.earliness ? "" : ", on time"}.`,
    taken: order,
    next: row.tardiness > 0 && { "What would it take to be on time?": () => askOnTime(desk, signal, order) },
  });
  ask(desk, signal, {
    title: `When could ${order.id} be ready?`,
    order,
    wished: { ...(isUrgent ? atOnce(order, desk) : order), skip_cost: null },
    impossible: "It does not fit in.",
    answered: isUrgent ? soonest : cheapest,
    next: { "Change the order": onBack },
  });
}
