// The finished solve that is being revised: its orders, its lines and its schedule.

import { get, post } from "../api.js";
import { moment, onClock } from "../clock.js";
import { duration } from "../words.js";
import { learnFields } from "./fields.js";
import { toOrder } from "./orders.js";

/** Stands for the line's id in a plan without `machines`. */
export const ONLY_LINE = "";

const MATRICES = ["setup_times", "setup_costs", "initial_setup_times", "initial_setup_costs"];

export const hasMatrices = (instance) =>
  [instance, ...(instance.machines ?? [])].some((holder) => MATRICES.some((name) => holder[name]));

const ordersOf = (instance) => new Map(instance.jobs.map((job) => [String(job.id), toOrder(job, instance)]));

export const rowsOf = ({ schedule }) => new Map(schedule.map((row) => [row.id, row]));

/** What a schedule costs the plant. The price of moves only steers the search. */
export const plantCost = ({ objective, move_penalty = 0 }) => objective - move_penalty;

/** The instance that a revision would make, and the service's refusal if it would not. */
const revisedInstance = async (id, revision, signal) =>
  (await post(`v1/solves/${id}/checks`, { json: revision, signal })).instance;

export class Plan {
  #signal;
  #ancestors = [];

  /** A request may hold rules that only kept its parent's order. A revision without edits shows it without them. */
  static async load(solve, { instance, imposed }, signal) {
    await learnFields();
    return new Plan(solve, imposed ? await revisedInstance(solve.id, {}, signal) : instance, signal);
  }

  constructor({ id, parent, result }, instance, signal) {
    this.id = id;
    this.parent = parent;
    this.result = result;
    this.instance = instance;
    this.#signal = signal;
    this.orders = ordersOf(instance);
    this.rows = rowsOf(result);
    const machines = instance.machines ?? [{ ...instance.machine, id: ONLY_LINE }];
    this.lines = machines.map(({ id }) => String(id));
    this.machines = new Map(machines.map((machine) => [String(machine.id), machine]));
    this.opening = Math.min(...machines.map(({ available_from }) => onClock(available_from ?? 0, instance)));
  }

  get hasSeveralLines() {
    return this.lines.length > 1;
  }

  revisedInstance(revision) {
    return revisedInstance(this.id, revision, this.#signal);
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
  ending({ end, machine, earliness, tardiness }) {
    const miss = tardiness || earliness;
    const verdict = miss ? `, ${this.duration(miss)} ${tardiness ? "late" : "early"}` : "";
    return this.moment(end) + this.onLine(machine) + verdict;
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

  /** Each plan that this one was revised from, the latest first, and then null if an earlier one is gone. */
  async *ancestors() {
    for (let [plan, depth] = [this, 0]; plan?.parent; depth++) {
      plan = this.#ancestors[depth] ??= await this.#fetch(plan.parent);
      yield plan;
    }
  }

  async #fetch(id) {
    try {
      const parts = [`v1/solves/${id}`, `v1/solves/${id}/request`].map((path) => get(path, this.#signal));
      return await Plan.load(...(await Promise.all(parts)), this.#signal);
    } catch (problem) {
      if (problem.status === 404) return null;
      throw problem;
    }
  }
}
