// Edits and their outcomes in a planner's words.

import { withMoments } from "../clock.js";
import { describePlant, LABELS } from "../plant/sheets.js";
import { count, money, number } from "../words.js";
import { FIELDS } from "./fields.js";
import { describeChange, describeOrder, isSame, rounded } from "./orders.js";

const QUOTED_OR_NAME = /"[^"]*"|\b[a-z]+(_[a-z]+)+\b/g;

/** Where the service's advice is for programs, by the fault's code. */
const ADVICE = {
  has_started: ({ job }) => `${job} has started. If it has not, say so under Progress.`,
  progress_needed: ({ job }) =>
    `This leaves no room for ${job}, which counts as started. Under Progress, give its end, or say that it has not started.`,
  no_line: ({ job }) => `${job} must stay on a line that it may not use. Change its lines, or remove it.`,
  held: ({ job }) => `${job} is held in its place, which this contradicts. Let more of the plan move.`,
  no_changeover: ({ detail }) => `${detail} Add it under The plant.`,
  no_job_left: () => "Nothing is left to plan, as every order has started or is removed.",
};

/** Such as "after A-17 on mill-2". */
export const placeOf = ({ line, after }, plan) =>
  (after === null ? "first" : `after ${after}`) + plan.onLine(line);

/** Such as "120 more". */
export function moreOrLess(change) {
  const amount = rounded(change);
  return Math.abs(amount) < 1e-5 ? "the same" : `${money(Math.abs(amount))} ${amount > 0 ? "more" : "less"}`;
}

/** Such as "12 orders done, 2 running, 46 still to start". */
export function tally(edits) {
  const { orders, started } = edits.plan;
  const running = [...started.values()].filter(({ state }) => state === "running").map(({ id }) => id);
  const ends = [...running, ...orders.keys()].map((id) => edits.endOfStarted(id));
  const done = ends.filter((end) => end !== null && end <= edits.time).length;
  const waiting = ends.filter((end) => end === null).length;
  return `${count(done, edits.plan.now === null ? "order" : "more order")} done, ${number(ends.length - done - waiting)} running, ${number(waiting)} still to start`;
}

/** A fault, or the text of a reason, with a planner's dates, names and advice. */
export function onThePage(fault, { instance }) {
  const text = ADVICE[fault.code]?.(fault) ?? fault.detail ?? fault;
  return withMoments(text, instance)
    .replace(/\battributes\./g, "")
    .replace(QUOTED_OR_NAME, (name) => {
      const label = FIELDS[name]?.label ?? LABELS[name];
      return label ? `“${label}”` : name;
    });
}

function describeProgress({ id, end, remaining, machine }, edits) {
  const { plan } = edits;
  const line = machine ? plan.onLine(machine) : "";
  if (remaining) return [`${id} has ${plan.duration(remaining)} left${line}`];
  if (end === null) return [`${id} has not started`];
  const [state, verb] = end <= edits.time ? ["is done", "Ended"] : ["is running", "Ends"];
  return [`${id} ${state}`, `${verb} ${plan.moment(end)}${line}`];
}

/** An edit's title, followed by its details. */
export function describeEdit(edit, edits) {
  const [{ plan }, { id }] = [edits, edit];
  switch (edit.kind) {
    case "now":
      return [`It is now ${plan.moment(edit.time)}`, tally(edits)];
    case "progress":
      return describeProgress(edit, edits);
    case "plant":
      return ["Change the plant", ...describePlant(edit.plant)];
    case "book":
      return [`Update from ${edit.name}`, `It lists ${count(edit.listed.length, "order")}`];
    case "pin":
      return [`Pin ${id}`];
    case "stop":
      return [
        `Breakdown${plan.onLine(edit.machine)}`,
        `From ${plan.moment(edit.start)} to ${plan.moment(edit.end)}`,
      ];
    case "add": {
      const like = edit.order.like ? [`Setups as ${edit.order.like}`] : [];
      return [`Add ${id}`, ...describeOrder(edit.order, plan.instance), ...like];
    }
    case "change": {
      const before = edits.asPlanned(id) ?? plan.recorded.get(id) ?? {};
      const verb = isSame(edit.fields, { fixed_start: null }) ? "Unpin" : "Change";
      return [`${verb} ${id}`, ...describeChange(before, edits.order(id) ?? before, plan.instance)];
    }
    case "remove":
      return [`Remove ${id}`];
    case "move":
      return [`Move ${id}`, `It runs ${placeOf(edit, plan)}`];
  }
}
