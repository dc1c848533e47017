// What an export says of an order, laid over what the plan knows. The plan keeps whatever the file is silent on.

import { FIELDS, isSame, onlyOn, toOrder, WINDOW_COSTS } from "../orders.js";
import { isPinned } from "../pins.js";

/** The fields that a column fills, where they do not have its name. */
const FILLS = { due_date: ["window_start", "window_end"], line: ["machines"] };
/** The planner sets these on the page, so a blank cell does not lift them. */
const PROMISES = ["fixed_start", "deadline"];

/** The carried column that the plan's families came from. A file that comes without its setups does not know. */
function familyColumn({ orders }) {
  const known = [...orders.values()].filter(({ metadata, family }) => metadata && family != null);
  const holdsFamily = (name) => known.every(({ metadata, family }) => metadata[name] === family);
  return Object.keys(known[0]?.metadata ?? {}).find(holdsFamily);
}

export class Export {
  #plan;
  #reading;
  #spoken;
  #priority;

  /** `report` is the service's check of the file. */
  constructor(plan, { instance, reading }, conversion) {
    [this.#plan, this.#reading] = [plan, reading];
    const headingOf = (field) => reading?.columns.find((column) => column.field === field)?.heading;
    const [family, line] = [familyColumn(plan), headingOf("line")];
    this.#priority = headingOf("priority");
    const complete = (job) => {
      const onItsLine = plan.instance.machines && !instance.machines && job.metadata?.[line];
      return {
        ...job,
        family: job.family ?? job.metadata?.[family],
        // The service reads a file that names one line as a plan without lines.
        machines: onItsLine ? [onItsLine] : plan.instance.machines && job.machines,
      };
    };
    const jobs = instance.jobs.map(complete);
    this.orders = new Map(jobs.map((job) => [String(job.id), conversion.order(job)]));
    const columns = (reading?.columns ?? []).flatMap(({ field }) => FILLS[field] ?? field);
    const values = (name) => new Set([...this.orders.values()].map((order) => order[name]).filter(Boolean));
    // One cost for all is an answer to the page's question, and nothing that the file says about an order.
    const isAnswer = (name) => reading && FIELDS[name].kind === "rate" && values(name).size === 1;
    const isGiven = (name) => values(name).size > 0 && !isAnswer(name);
    const spoken = new Set(Object.keys(FIELDS).filter((name) => columns.includes(name) || isGiven(name)));
    if (FILLS.due_date.some((name) => spoken.has(name))) for (const name of FILLS.due_date) spoken.add(name);
    if (jobs.some(({ machines }) => machines)) spoken.add("machines");
    this.#spoken = [...spoken];
  }

  /** The names of the fields that some of the plan's orders have, and the file does not. */
  get silentOn() {
    const orders = [...this.#plan.orders.values()];
    return Object.keys(FIELDS)
      .filter(
        (name) =>
          !this.#spoken.includes(name) && name !== "window_start" && orders.some((order) => order[name]),
      )
      .map((name) => FIELDS[name].label);
  }

  /** The order as the file would have it, and the labels of what was `kept` against the file. */
  over(old) {
    const read = this.orders.get(old.id);
    const gainsWindow = old.window_end == null && read.window_end != null;
    const hasNewPriority = old.metadata?.[this.#priority] !== read.metadata?.[this.#priority];
    const costs = WINDOW_COSTS.filter((name) => gainsWindow || (hasNewPriority && read[name]));
    const names = [...this.#spoken, ...costs];
    const promises = PROMISES.filter((name) => old[name] != null && read[name] == null);
    const order = {
      ...old,
      ...Object.fromEntries(
        names.filter((name) => !promises.includes(name)).map((name) => [name, read[name]]),
      ),
    };
    const pinnedLine = isPinned(old) && !isPinned(read) && old.machines?.length === 1 && old.machines[0].id;
    const lostItsLine = pinnedLine && order.machines && !order.machines.some(({ id }) => id === pinnedLine);
    if (lostItsLine) order.fixed_start = null;
    else if (pinnedLine) order.machines = onlyOn(order, pinnedLine);
    // Durations on single lines would otherwise hide the new one.
    if (!names.includes("machines") && order.machines)
      order.machines = this.#scaled(old, order.processing_time);
    order.metadata = this.#metadata(old, read);
    const kept = promises.filter((name) => order[name] != null).map((name) => FIELDS[name].label);
    return { order: toOrder(order, this.#plan.instance), kept };
  }

  #scaled({ machines, processing_time: before }, after) {
    if (before === after) return machines;
    const scale = (length) => length && Math.ceil((length * after * 100) / before) / 100;
    return machines.map((line) => ({ ...line, processing_time: scale(line.processing_time) }));
  }

  /** A blank cell empties a carried column, but a column that the file lacks stays. */
  #metadata(old, read) {
    const headings = this.#reading?.columns.map(({ heading }) => heading) ?? [];
    const others = Object.entries(old.metadata ?? {}).filter(([name]) => !headings.includes(name));
    const metadata = { ...Object.fromEntries(others), ...read.metadata };
    return isSame(metadata, {}) ? null : metadata;
  }
}
