// What a solve's state and status mean to a planner.

import { gapPercent } from "./words.js";

export const hasEnded = (solve) => !["queued", "running"].includes(solve.state);

/** One that skips every job has no rows, but it has a cost. */
export const hasSchedule = (solve) => solve.result?.objective != null;

const WAITING = "It starts as soon as a worker is free. You can leave and come back.";
const NOT_FOUND =
  "The search ended without a schedule, and without proof that none exists. " +
  "Allow more time, or loosen deadlines and fixed starts.";

const said = (tone, label, explanation) => ({ tone, label, explanation });

function proof(gap) {
  if (gap === 0) return "It is proved that no other costs less.";
  if (gap < 1) return `It is proved that no other saves more than ${gapPercent(gap)} of its cost.`;
  return "A much cheaper one is not ruled out.";
}

/** A tone for the style sheet, a short label, and a sentence or two. `result` needs only status and gap. */
export function outcome({ state, error }, result) {
  const { status, gap, reason = "" } = result ?? {};
  const promise = gap != null && `This schedule keeps every rule. ${proof(gap)}`;
  if (state === "queued") return said("busy", "Waiting", WAITING);
  if (state === "running") return said("busy", "Solving", promise || "Looking for a schedule.");
  if (state === "failed") return said("bad", "Failed", `The service could not finish this solve: ${error}`);
  if (status === "optimal") return said("good", "Optimal", promise);
  if (status === "infeasible")
    return said("bad", "Rules in conflict", `No schedule keeps them all. ${reason}`);
  const ending = state === "cancelled" ? "Stopped early" : "Best found";
  if (promise) return said("fair", `${ending}, gap ${gapPercent(gap)}`, promise);
  if (state === "cancelled") return said("none", "Stopped", "It was stopped before a schedule was found.");
  return said("none", "No schedule found", NOT_FOUND);
}
