// What a solve's state and status mean to a planner.

import { gapPercent } from "./words.js";

export const hasEnded = (solve) => !["queued", "running"].includes(solve.state);

/** One that skips every job has no rows, but it has a cost. */
export const hasSchedule = (solve) => solve.result?.objective != null;

const WAITING = "It starts as soon as a worker is free. You can leave and come back.";
const NOT_FOUND =
  "The search ended without a schedule, and without proof that none exists. " +
  "Allow more time, or loosen deadlines and fixed starts.";

const NARROW_GAP = 0.02;
const WIDE_GAP = 0.2;

const said = (tone, label, explanation) => ({ tone, label, explanation });

function proof(gap, other) {
  if (gap === 0) return `It is proved that no ${other} costs less.`;
  if (gap <= WIDE_GAP) return `It is proved that no ${other} saves more than ${gapPercent(gap)} of its cost.`;
  return "A much cheaper one is not ruled out, though there may be none.";
}

/** Green is for a schedule that is proved to be at the best or near it. */
function unproved(state, gap, promise) {
  const tone = gap <= NARROW_GAP ? "near" : gap <= WIDE_GAP ? "fair" : "wide";
  const ending = state === "cancelled" ? "Stopped early" : tone === "near" ? "Nearly optimal" : "Best found";
  return said(tone, `${ending}, ${tone === "wide" ? "wide gap" : "gap"} ${gapPercent(gap)}`, promise);
}

/**
 * A tone for the style sheet, a short label, and a sentence or two. `result` needs only status and gap.
 * Where a revision has `imposed` an order, what is proved holds only for that order.
 */
export function outcome({ state, error }, result, imposed) {
  const { status, gap, reason = "" } = result ?? {};
  const keepsOrder = Boolean(imposed?.jobs?.length || imposed?.frozen?.length);
  const other = keepsOrder ? "other with the kept order" : "other";
  const promise = gap != null && `This schedule keeps every rule. ${proof(gap, other)}`;
  if (state === "queued") return said("busy", "Waiting", WAITING);
  if (state === "running") return said("busy", "Solving", promise || "Looking for a schedule.");
  if (state === "failed") return said("bad", "Failed", `The service could not finish this solve: ${error}`);
  if (status === "optimal")
    return said("good", keepsOrder ? "Optimal for the kept order" : "Optimal", promise);
  const rules = keepsOrder ? "them all and the kept order" : "them all";
  if (status === "infeasible")
    return said("bad", "Rules in conflict", `No schedule keeps ${rules}. ${reason}`);
  if (promise) return unproved(state, gap, promise);
  if (state === "cancelled") return said("none", "Stopped", "It was stopped before a schedule was found.");
  return said("none", "No schedule found", NOT_FOUND);
}

/** An item of the list does not say whether a revision kept an order, so no revision is called plainly optimal. */
export function listedOutcome(item) {
  const { tone, label } = outcome(item, item);
  return { tone, label: tone === "good" && item.parent ? "Optimal for this revision" : label };
}
