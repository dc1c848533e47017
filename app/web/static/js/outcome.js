// What a solve's state and status mean to a planner.

import { gapPercent } from "./words.js";

export const hasEnded = (solve) => !["queued", "running"].includes(solve.state);

export const hasSchedule = (solve) => Boolean(solve.result?.schedule.length);

const BOUND = "No schedule can cost less than the lower bound.";

/** A short label, a tone for the style sheet, and a sentence or two. `result` needs only status and gap. */
export function outcome({ state, error }, result) {
  const said = (tone, label, explanation) => ({ tone, label, explanation });
  const within = result?.status === "feasible" && `within ${gapPercent(result.gap)} of the best possible`;
  if (state === "queued") return said("busy", "Waiting", "It starts as soon as a worker is free. You can leave and come back.");
  if (state === "running") {
    return said("busy", "Solving", within ? `The best schedule so far is proved to be ${within}.` : "Looking for a first schedule.");
  }
  if (state === "failed") return said("bad", "Failed", `The service could not finish this solve. ${error ?? ""}`);
  if (result?.status === "optimal") return said("good", "Optimal", "Proved: no schedule that keeps the rules costs less.");
  if (result?.status === "infeasible") {
    return said("bad", "Rules in conflict", `No schedule can keep all the rules. ${result.reason ?? ""}`);
  }
  if (state === "cancelled") {
    return within
      ? said("fair", "Stopped early", `This schedule keeps every rule, and is proved to be ${within}.`)
      : said("none", "Stopped", "It was stopped before a schedule was found.");
  }
  if (within) {
    return said("fair", `Within ${gapPercent(result.gap)} of the best`, `This schedule keeps every rule, and a cheaper one may exist. ${BOUND}`);
  }
  return said("none", "No schedule found", "The search ended without a schedule, and without proof that none exists. Allow more time, or loosen deadlines and fixed starts.");
}
