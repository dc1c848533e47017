// Finds what one wish would cost: a new order, or a late one on time.
//
// A search also improves the plan where the wish has no part. So the answer is not compared with the plan, but
// with the cheaper of two searches without the wish: one from the plan, and one from the answer itself.

import { hasSchedule } from "../../outcome.js";
import { plantCost, rowsOf } from "../plan.js";
import { keeping, revisionOf } from "../revision.js";

const BRIEF = { time_limit: 2, stall_limit: 0.5 };

/** What an order pays for itself: its penalties and its line, or else being skipped. */
function ownCost(result, order) {
  const row = rowsOf(result).get(order.id);
  if (row) return row.earliness_penalty + row.tardiness_penalty + (row.machine_cost ?? 0);
  return result.skipped?.includes(order.id) ? order.skip_cost : 0;
}

/**
 * `edits` are the planner's own, and `wished` those with the wish for the order `id`.
 * Where the other orders cannot keep their order, they are let go, and the `freedom` that comes back says so.
 */
export async function inquire({ edits, wished, id }, freedom, attempts) {
  const answer = await attempts.search(wished, freedom, { free: id });
  if (!hasSchedule(answer) && freedom === "fit") return inquire({ edits, wished, id }, "steady", attempts);

  const fromPlan = await attempts.search(edits, freedom, { limits: BRIEF });
  if (!hasSchedule(answer)) return { answer, freedom, failsAnyway: fromPlan.result?.status === "infeasible" };
  const fromAnswer = await attempts.solve({
    ...(freedom === "fit"
      ? keeping(edits, freedom, answer.result, id)
      : revisionOf(edits, freedom, { from: edits.plan.sequence(answer.result) })),
    ...BRIEF,
  });
  const [without] = [fromPlan, fromAnswer]
    .filter(hasSchedule)
    .sort((a, b) => a.result.objective - b.result.objective);
  return { answer, freedom, without };
}

/** The wish's cost for the other orders and the setups, and for the order itself. */
export function costsOf({ answer, without }, order) {
  const own = ownCost(answer.result, order) - ownCost(without.result, order);
  return { own, others: plantCost(answer.result) - plantCost(without.result) - own };
}
