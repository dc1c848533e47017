// What a solve's state and status mean to a planner.

import { gapPercent } from "./words.js";

export const hasEnded = (solve) => !["queued", "running"].includes(solve.state);

export const hasSchedule = (solve) => Boolean(solve.result?.schedule.length);

const NOT_FOUND = "The search ended without a schedule, and without proof that none exists. " +
  "Allow more time, or loosen deadlines and fixed starts.";

const said = (tone, label, explanation) => ({ tone, label, explanation });

/** A tone for the style sheet, a short label, and a sentence or two. `result` needs only status and gap. */
export function outcome({ state, error }, result) {
  const status = result?.status;
  const gap = status === "feasible" && gapPercent(result.gap);
  const promise = gap && (result.gap < 1
    ? `This schedule keeps every rule. It is proved that no other saves more than ${gap} of its cost.`
    : "This schedule keeps every rule. Nothing is proved yet about how much cheaper another could be.");
  if (state === "queued") return said("busy", "Waiting", "It starts as soon as a worker is free. You can leave and come back.");
  if (state === "running") return said("busy", "Solving", promise || "Looking for a schedule.");
  if (state === "failed") return said("bad", "Failed", `The service could not finish this solve: ${error}`);
  if (status === "optimal") return said("good", "Optimal", "It is proved that no schedule that keeps the rules costs less.");
  if (status === "infeasible") return said("bad", "Rules in conflict", `No schedule can keep all the rules. ${result.reason ?? ""}`);
  if (state === "cancelled" && gap) return said("fair", `Stopped early, gap ${gap}`, promise);
  if (state === "cancelled") return said("none", "Stopped", "It was stopped before a schedule was found.");
  return gap ? said("fair", `Best found, gap ${gap}`, promise) : said("none", "No schedule found", NOT_FOUND);
}
