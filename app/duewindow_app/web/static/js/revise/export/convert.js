// A new export's orders and stops, on the plan's clock and in the plan's units.

import { hasDates, instantOf, onClock, timeOf, zoneOf } from "../../clock.js";
import { SECONDS_IN } from "../../words.js";
import { FIELDS } from "../fields.js";
import { rounded, toOrder } from "../orders.js";

const SECONDS = { ...SECONDS_IN, day: 86_400 };
// A time that the plan's unit cannot express goes to hundredths, since a finer grid would slow the search.
const GRID = 100;

/** Whether both say on which date they start, so that nobody needs to be asked how their clocks relate. */
export const sharesClock = (file, plan) => hasDates(file) && hasDates(plan);

export class Conversion {
  #file;
  #plan;
  #zero;
  #length;
  #rate;
  #wasRounded = false;

  /** Both are instances. `zero` is the file's time 0 on the plan's clock, where their dates do not tell. */
  constructor(file, plan, zero) {
    const ratio = (from, to) => (from && to ? SECONDS[from] / SECONDS[to] : 1);
    [this.#file, this.#plan] = [file, plan];
    this.#zero = sharesClock(file, plan) ? timeOf(instantOf(0, file), plan) : zero;
    this.#length = ratio(file.time_unit, plan.time_unit);
    // Plain numbers are taken to be in the other side's unit.
    this.#rate = ratio(
      plan.cost_per ?? plan.time_unit ?? file.time_unit,
      file.cost_per ?? file.time_unit ?? plan.cost_per,
    );
  }

  /** The file's time 0 on the plan's clock. */
  get start() {
    return this.#onGrid(this.#zero);
  }

  time(time) {
    return this.#onGrid(this.#zero + onClock(time, this.#file) * this.#length);
  }

  order(job) {
    const duration = (length) => length && this.#onGrid(length * this.#length, Math.ceil);
    const convert = {
      time: (time) => this.time(time),
      duration,
      rate: (rate) => this.#rateOf(rate),
      lines: (lines) =>
        lines.map((line) => (line.id ? { ...line, processing_time: duration(line.processing_time) } : line)),
    };
    const converted = Object.entries(job).map(([name, value]) => {
      const kind = name === "due_date" ? "time" : FIELDS[name]?.kind;
      return [name, value != null && convert[kind] ? convert[kind](value) : value];
    });
    return toOrder(Object.fromEntries(converted), this.#plan);
  }

  /** What was converted or assumed, for the orders and times that have been asked for. */
  get notes() {
    const [file, plan] = [this.#file, this.#plan];
    const period = ({ cost_per, time_unit }) => cost_per ?? time_unit;
    const [from, to] = [file.time_unit, plan.time_unit];
    return [
      this.#length !== 1 && `The file counts in ${from}s, and its times were converted to the plan’s ${to}s.`,
      this.#rate !== 1 &&
        `The file’s costs are per ${period(file)}, and were converted to the plan’s costs per ${period(plan) ?? from}.`,
      this.#wasRounded && `Some times have no exact value in ${to}s, and were rounded to a hundredth.`,
      to &&
        !from &&
        `The file names no unit, so its times are taken as ${to}s and its costs as per ${period(plan)}.`,
      from && !to && `The plan names no unit, so its numbers are taken as the file’s ${from}s.`,
      sharesClock(file, plan) &&
        zoneOf(file) !== zoneOf(plan) &&
        `The file was read in ${zoneOf(file)}. Its times are shown here in ${zoneOf(plan)}.`,
    ].filter(Boolean);
  }

  #onGrid(value, round = Math.round) {
    if (Math.abs(value - rounded(value)) < 1e-8) return rounded(value);
    this.#wasRounded = true;
    return round(value * GRID) / GRID;
  }

  /** A rate must not round to nothing, or the order would be late for free. */
  #rateOf(rate) {
    return rate && Math.max(rounded(rate * this.#rate), 1e-6);
  }
}
