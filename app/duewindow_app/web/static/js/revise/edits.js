// The planner's edits to one plan. Each has a `kind`:
//   now {time}, progress {id, end, machine}, stop {start, end, machine},
//   add {id, order}, change {id, fields}, remove {id}, move {id, line, after}

import { differences, isSame, toOrder } from "./orders.js";
import { factsOf } from "./revision.js";

/** A plan can have many stops, and an order many moves. Any other edit takes the place of its like. */
const replaces = (edit, old) =>
  ["stop", "move"].includes(edit.kind) ? false : edit.kind === old.kind && edit.id === old.id;

/** Edits as a value: every method that changes them returns new ones. */
export class Edits {
  #instance;
  #byOrder;

  constructor(plan, list = []) {
    this.plan = plan;
    this.list = list;
  }

  all(kind) {
    return this.list.filter((edit) => edit.kind === kind);
  }

  find(kind, id) {
    this.#byOrder ??= Map.groupBy(this.list, (edit) => edit.id);
    return this.#byOrder.get(id)?.find((edit) => edit.kind === kind);
  }

  get now() {
    return this.find("now")?.time;
  }

  /** An order as it will be, with its changes. */
  order(id) {
    const { orders, instance } = this.plan;
    if (!orders.has(id)) return this.find("add", id)?.order;
    return toOrder({ ...orders.get(id), ...this.find("change", id)?.fields }, instance);
  }

  /** When an order that is done or running ends. Null for one that is still to be planned. */
  endOfStarted(id) {
    const [progress, row] = [this.find("progress", id), this.plan.rows.get(id)];
    if (progress) return progress.end;
    return row?.start < this.now ? row.end : null;
  }

  hasStarted(id) {
    return this.endOfStarted(id) !== null;
  }

  /** Whether an order of the plan is still in it after the revision. */
  stays(id) {
    return !this.hasStarted(id) && !this.find("remove", id);
  }

  /** The plan's sequence after the moves. */
  get sequence() {
    const sequence = this.plan.sequence();
    for (const { id, line, after } of this.all("move")) {
      for (const ids of sequence.values()) if (ids.includes(id)) ids.splice(ids.indexOf(id), 1);
      sequence.get(line).splice(sequence.get(line).indexOf(after) + 1, 0, id);
    }
    return sequence;
  }

  /** The instance after these edits, or the service's refusal of them. */
  instance() {
    this.#instance ??= this.plan.revisedInstance(factsOf(this)).catch((problem) => {
      this.#instance = null; // The service may only have been away.
      throw problem;
    });
    return this.#instance;
  }

  with(edit) {
    const place = this.list.findIndex((old) => replaces(edit, old));
    return new Edits(this.plan, place < 0 ? [...this.list, edit] : this.list.with(place, edit));
  }

  /** Later moves that follow a moved order go with it, since they have lost their place. */
  without(edit) {
    if (!edit) return this;
    const later = edit.kind === "move" ? this.list.slice(this.list.indexOf(edit)) : [];
    const rest = new Edits(
      this.plan,
      this.list.filter((other) => other !== edit),
    );
    return later
      .filter(({ kind, after }) => kind === "move" && after === edit.id)
      .reduce((edits, move) => edits.without(move), rest);
  }

  /** Adds an order, or changes the one with its id. */
  withOrder(wanted) {
    const order = toOrder(wanted, this.plan.instance);
    const { id } = order;
    if (!this.plan.orders.has(id)) return this.with({ kind: "add", id, order });
    const fields = differences(this.plan.orders.get(id), order);
    return isSame(fields, {})
      ? this.without(this.find("change", id))
      : this.with({ kind: "change", id, fields });
  }

  withoutOrder(id) {
    if (!this.plan.orders.has(id)) return this.without(this.find("add", id));
    return this.without(this.find("change", id)).with({ kind: "remove", id });
  }

  /** `end` is null for an order that has not started. What the plan says anyway needs no edit. */
  withProgress(id, end, machine) {
    const asPlanned = this.without(this.find("progress", id));
    if (end === null || machine === this.plan.rows.get(id)?.machine) machine = undefined;
    if (end === asPlanned.endOfStarted(id) && !machine) return asPlanned;
    return this.with({ kind: "progress", id, end, machine });
  }
}
