// What an export says of an order, laid over what the plan knows. The plan keeps whatever the file is silent on.

import { FIELDS } from "../fields.js";
import { isSame, onlyOn, toOrder, WINDOW_COSTS } from "../orders.js";
import { isPinned } from "../pins.js";

/** The fields that a column fills, where they do not have its name. */
const FILLS = { due_date: ["window_start", "window_end"], line: ["machines"] };
/** The planner sets these on the page, so a blank cell does not lift them. */
const PROMISES = ["fixed_start", "deadline"];

const orNone = (metadata) => (isSame(metadata, {}) ? null : metadata);

/** The carried column that holds the plan's families. Without the setups, the service cannot tell which that is. */
function familyColumn({ orders }, jobs) {
  if (jobs.some(({ family }) => family != null)) return undefined;
  const families = new Set([...orders.values()].map(({ family }) => family));
  const agrees = (value, old) => value != null && (old ? value === old.family : families.has(value));
  const votes = (heading) =>
    jobs.filter(({ id, metadata }) => agrees(metadata?.[heading], orders.get(String(id)))).length;
  const headings = [...new Set(jobs.flatMap(({ metadata }) => Object.keys(metadata ?? {})))];
  return headings
    .filter((heading) => 2 * votes(heading) >= jobs.length)
    .sort((a, b) => votes(b) - votes(a))[0];
}

export class Export {
  /** By id. */
  orders;
  /** The heading of the carried column that was taken for the families, if one was. */
  familyColumn;
  #plan;
  #reading;
  #spoken;
  #priority;

  /** `report` is the service's check of the file. */
  constructor(plan, { instance, reading }, conversion) {
    [this.#plan, this.#reading] = [plan, reading];
    const headingOf = (field) => reading?.columns.find((column) => column.field === field)?.heading;
    const [family, line] = [familyColumn(plan, instance.jobs), headingOf("line")];
    const carriesFamily = [...plan.orders.values()].some(({ metadata }) => metadata?.[family] != null);
    this.familyColumn = family;
    this.#priority = headingOf("priority");
    const complete = (job) => {
      const { [family]: itsFamily = job.family, ...others } = job.metadata ?? {};
      // The service reads a file that names one line as a plan without lines.
      const onlyLine = !instance.machines && job.metadata?.[line];
      return {
        ...job,
        family: itsFamily,
        metadata: carriesFamily ? job.metadata : orNone(others),
        machines: plan.instance.machines && (onlyLine ? [onlyLine] : job.machines),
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
    return orNone({ ...Object.fromEntries(others), ...read.metadata });
  }
}
