// The finished solve that is being revised: its orders, its lines and its schedule.

import { get, post } from "../api.js";
import { moment, onClock } from "../clock.js";
import { hasMatrices, linesOf } from "../plant/patch.js";
import { missOf } from "../solve/entries.js";
import { duration } from "../words.js";
import { learnFields } from "./fields.js";
import { toOrder } from "./orders.js";

/** Stands for the line's id in a plan without `machines`. */
const ONLY_LINE = "";

const ordersOf = (instance) => new Map(instance.jobs.map((job) => [String(job.id), toOrder(job, instance)]));

export const rowsOf = ({ schedule }) => new Map(schedule.map((row) => [row.id, row]));

/** What a schedule costs the plant. The price of moves only steers the search. */
export const plantCost = ({ objective, move_penalty = 0 }) => objective - move_penalty;

export class Plan {
  /** What the service has said is done or running, by the events that it was told of. */
  startedAfter = new Map();
  #signal;

  /** A request may hold rules that only kept its parent's order. A revision without edits shows it without them. */
  static async load(solve, request, signal) {
    const path = `v1/solves/${solve.id}`;
    const [{ instance }, whole] = await Promise.all([
      request.imposed ? post(`${path}/checks`, { json: {}, signal }) : request,
      request.record && get(`${path}/schedule`, signal),
      learnFields(),
    ]);
    return new Plan(solve, { ...request, instance }, whole, signal);
  }

  constructor({ id, result }, { instance, record }, whole, signal) {
    this.id = id;
    this.result = result;
    this.instance = instance;
    this.#signal = signal;
    this.orders = ordersOf(instance);
    this.rows = rowsOf(result);
    this.now = whole?.now ?? null;
    /** The rows of the orders that have left the instance. */
    this.started = rowsOf({ schedule: whole?.rows.filter(({ state }) => state !== "planned") ?? [] });
    /** Their fields, for any that turns out not to have started. */
    this.recorded = ordersOf({
      ...instance,
      jobs: record?.jobs?.map(({ job }) => job).filter(Boolean) ?? [],
    });
    this.hasMatrices = hasMatrices(instance);
    const machines = linesOf(instance);
    this.lines = machines.map(({ id = ONLY_LINE }) => String(id));
    this.opening = Math.min(...machines.map(({ available_from }) => onClock(available_from ?? 0, instance)));
    this.start = this.now ?? this.opening;
  }

  get hasSeveralLines() {
    return this.lines.length > 1;
  }

  /** What a revision would make of the plan. `request` has its `json`, or a `body` with an export. */
  check(request) {
    return post(`v1/solves/${this.id}/checks?started=true`, { signal: this.#signal, ...request });
  }

  rowOf(id) {
    return this.rows.get(id) ?? this.started.get(id);
  }

  moment(time) {
    return moment(time, this.instance);
  }

  duration(length) {
    return duration(length, this.instance.time_unit);
  }

  /** Such as " on mill-2", or nothing where there is no choice. */
  onLine(line) {
    return this.hasSeveralLines ? ` on ${line}` : "";
  }

  /** Such as "Tue 24 Mar 2026, 14:00 on mill-2, 3 h late", for the end of a row. */
  ending(row) {
    const miss = missOf(row, this.instance.time_unit);
    return this.moment(row.end) + this.onLine(row.machine) + (miss ? `, ${miss.words}` : "");
  }

  /** A map of each line to its ids, in the order of this schedule or of another for the same lines. */
  sequence({ schedule } = this.result) {
    const sequence = new Map(this.lines.map((line) => [line, []]));
    for (const { id, machine = ONLY_LINE } of schedule) sequence.get(machine).push(id);
    return sequence;
  }

  /** A sequence as the API takes it, with only the ids that pass `keeps(id, line)`. */
  sequenceField(sequence, keeps) {
    const lines = [...sequence].map(([line, ids]) => [line, ids.filter((id) => keeps(id, line))]);
    return this.instance.machines ? Object.fromEntries(lines) : lines[0][1];
  }
}
