// One order tried in another place: where it can go, what that costs, and which rules it breaks.

import { post } from "../../api.js";
import { mayRunOn } from "../orders.js";
import { rowsOf } from "../plan.js";

/** Where such a rule is missed, the service times every job as early as it may, whatever that costs. */
const isRushed = ({ violations }) =>
  violations.some(({ rule }) => ["deadline", "fixed_start"].includes(rule));

const breachOf = ({ rule, jobs }) => JSON.stringify([rule, jobs]);

/** The orders among which one can be put: those of a line that are still to run. */
export const neighbours = (edits, id, line) =>
  edits.sequence.get(line).filter((other) => other !== id && edits.stays(other));

/** An order's place as {line, after}, where `after` is null for the first. Null for one that is skipped. */
export function placeNow(edits, id) {
  for (const [line, ids] of edits.sequence) {
    if (!ids.includes(id)) continue;
    const after = ids.slice(0, ids.indexOf(id)).findLast((other) => edits.stays(other));
    return { line, after: after ?? null };
  }
  return null;
}

/** One place earlier or later on the same line, as far as there is one. */
export function stepped(edits, id, { line, after }, step) {
  const places = [null, ...neighbours(edits, id, line)];
  const next = places[places.indexOf(after) + step];
  return { line, after: next === undefined ? after : next };
}

/** The place on a line at which an order would start at about this time. */
export function placeAtTime(edits, id, line, time) {
  const isBefore = (other) => {
    const row = edits.plan.rows.get(other);
    return !edits.find("move", other) && (row.start + row.end) / 2 < time;
  };
  return { line, after: neighbours(edits, id, line).findLast(isBefore) ?? null };
}

/** Orders that have no place yet, such as new ones, are left out at no cost. */
function evaluate(instance, edits, signal) {
  const known = new Set(instance.jobs.map(({ id }) => String(id)));
  const sequence = edits.plan.sequenceField(
    edits.sequence,
    (id, line) => known.has(id) && mayRunOn(edits.order(id), line),
  );
  const jobs = instance.jobs.map((job) => ({ ...job, skip_cost: job.skip_cost ?? 0 }));
  return post("v1/evaluations", { json: { instance: { ...instance, jobs }, sequence }, signal });
}

export class Trial {
  #signal;
  #before;

  constructor(edits, id, signal) {
    this.edits = edits;
    this.id = id;
    this.#signal = signal;
  }

  /** The edits with the order in that place. */
  movedTo(place) {
    return this.edits.with({ kind: "move", id: this.id, ...place });
  }

  /** Both orders get their best timing, so that the difference is the move's alone. */
  async judge(place) {
    const { edits, id } = this;
    if (!mayRunOn(edits.order(id), place.line)) return { broken: [`${id} cannot run on ${place.line}.`] };
    const instance = await edits.instance();
    // One after the other, since each request at a time costs the service a process.
    const before = (this.#before ??= await evaluate(instance, edits, this.#signal));
    const after = await evaluate(instance, this.movedTo(place), this.#signal);
    const [oldRows, rows] = [rowsOf(before), rowsOf(after)];
    const oldBreaches = new Set(before.violations.map(breachOf));
    const others = after.schedule.filter((row) => row.id !== id && oldRows.has(row.id));
    const wasLate = (row) => oldRows.get(row.id).tardiness > 0;
    return {
      rows,
      broken: after.violations
        .filter((breach) => !oldBreaches.has(breachOf(breach)))
        .map(({ detail }) => detail),
      stillBroken: after.violations.filter((breach) => oldBreaches.has(breachOf(breach))).length,
      costChange: isRushed(before) || isRushed(after) ? null : after.objective - before.objective,
      newlyLate: others.filter((row) => row.tardiness && !wasLate(row)).map((row) => row.id),
      noLongerLate: others.filter((row) => !row.tardiness && wasLate(row)).map((row) => row.id),
    };
  }
}
