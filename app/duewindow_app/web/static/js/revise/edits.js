// The planner's edits to one plan. Each has a `kind`:
//   now {time}, progress {id, end or remaining, machine}, stop {start, end, machine}, plant {plant, stopsSeen, brought},
//   add {id, order}, change {id, fields}, remove {id}, pin {id}, move {id, line, after},
//   book {name, listed, gone, kept, brought}, which is an export, and stands beside the edits that it brought.

import { linesOf, patched, stopsOf } from "../plant/patch.js";
import { differences, isSame, toOrder } from "./orders.js";
import { eventsOf, factsOf } from "./revision.js";

/** A plan can have many stops, and an order many moves. Any other edit takes the place of its like. */
const replaces = (edit, old) =>
  ["stop", "move"].includes(edit.kind) ? false : edit.kind === old.kind && edit.id === old.id;

/** Edits as a value: every method that changes them returns new ones. */
export class Edits {
  #check;
  #events;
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

  /** The time that was set, or else the one up to which the plan is known. */
  get time() {
    return this.now ?? this.plan.start;
  }

  /** A revision's `plant`. Its lists replace the plan's, so they follow what a colleague has since done to the stops. */
  get plant() {
    const { plant, stopsSeen } = this.find("plant") ?? {};
    if (!plant || isSame(stopsSeen, stopsOf(this.plan.instance))) return plant;
    const [stops, whole] = [stopsOf(this.plan.instance), structuredClone(plant)];
    const has = (all, id, stop) => all.some((each) => isSame(each, { id, stop }));
    for (const line of linesOf(whole).filter((line) => "downtime" in line)) {
      const kept = (line.downtime ?? []).filter(
        (stop) => has(stops, line.id, stop) || !has(stopsSeen, line.id, stop),
      );
      const added = stops.filter(({ id, stop }) => id === line.id && !has(stopsSeen, id, stop));
      line.downtime = [...kept, ...added.map(({ stop }) => stop)];
    }
    return whole;
  }

  /** The plan's instance with the changes to its lines and setups. */
  get plantAsEdited() {
    return patched(this.plan.instance, this.plant);
  }

  /** An order of the plan, or one that is taken back into it, without its changes. */
  asPlanned(id) {
    const { orders, recorded } = this.plan;
    return orders.get(id) ?? (this.find("progress", id)?.end === null ? recorded.get(id) : undefined);
  }

  /** An order as it will be, with its changes. */
  order(id) {
    if (!this.asPlanned(id)) return this.find("add", id)?.order;
    return toOrder({ ...this.asPlanned(id), ...this.find("change", id)?.fields }, this.plan.instance);
  }

  /**
   * When an order that is done or running ends. Null for one that is still to be planned.
   * Until the service has checked these events, it is as planned or as reported.
   */
  endOfStarted(id) {
    const checked = this.plan.startedAfter.get(this.#eventsKey);
    const [progress, row] = [this.find("progress", id), this.plan.rows.get(id)];
    if (checked?.has(id)) return checked.get(id).end;
    if (progress) return progress.remaining ? this.time + progress.remaining : progress.end;
    if (this.plan.started.has(id) && !this.order(id)) return this.plan.started.get(id).end;
    // The service's record of done orders is bounded.
    const isHeldUp = checked && this.all("stop").some(({ start }) => start <= row?.start);
    return row?.start < this.now && !isHeldUp ? row.end : null;
  }

  get #eventsKey() {
    return (this.#events ??= JSON.stringify(eventsOf(this)));
  }

  isPinned(id) {
    return Boolean(this.find("pin", id)) || this.order(id)?.fixed_start != null;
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

  /** The service's check of these edits, or its refusal of them. */
  check() {
    return (this.#check ??= this.plan.check({ json: factsOf(this) }).then(
      (check) => this.learn(check),
      (problem) => {
        this.#check = null; // The service may only have been away.
        throw problem;
      },
    ));
  }

  /** Takes note of what has started, from a check that had the same events. */
  learn(check) {
    this.plan.startedAfter.set(this.#eventsKey, new Map(check.started.map((row) => [row.id, row])));
    return check;
  }

  async instance() {
    return (await this.check()).instance;
  }

  /** Only the edits of these kinds. */
  only(...kinds) {
    return new Edits(
      this.plan,
      this.list.filter(({ kind }) => kinds.includes(kind)),
    );
  }

  with(edit) {
    const place = this.list.findIndex((old) => replaces(edit, old));
    return new Edits(this.plan, place < 0 ? [...this.list, edit] : this.list.with(place, edit));
  }

  /** An edit takes along what it brought, and a move the later ones that follow its order. */
  without(edit) {
    if (!edit) return this;
    const place = this.list.indexOf(edit);
    const goesAlong = (other, its) =>
      edit.kind === "move"
        ? its > place && other.kind === "move" && other.after === edit.id
        : edit.brought?.some((brought) => isSame(brought, other));
    const rest = new Edits(
      this.plan,
      this.list.filter((other) => other !== edit),
    );
    return this.list.filter(goesAlong).reduce((edits, other) => edits.without(other), rest);
  }

  /** What the plan knows anyway needs no edit. */
  withNow(time) {
    return time === this.plan.start ? this.without(this.find("now")) : this.with({ kind: "now", time });
  }

  /** `plant` holds all changes, as a revision's field does. The edits that are new since `before` go with it. */
  withPlant(plant, before) {
    if (!plant) return this.without(this.find("plant"));
    const brought = before ? this.newSince(before) : this.find("plant")?.brought;
    return this.with({ kind: "plant", plant, stopsSeen: stopsOf(this.plan.instance), brought });
  }

  /** A change that has joined an earlier one of the same order is not new. */
  newSince(before) {
    return this.list.filter(
      (edit) => !before.list.includes(edit) && !(edit.id && before.find(edit.kind, edit.id)),
    );
  }

  withPin(id) {
    return this.with({ kind: "pin", id });
  }

  withoutPin(id) {
    const pin = this.find("pin", id);
    return pin ? this.without(pin) : this.withOrder({ ...this.order(id), fixed_start: null });
  }

  /** Adds an order, or changes the one with its id. */
  withOrder(wanted) {
    const order = toOrder(wanted, this.plan.instance);
    const { id } = order;
    if (!this.asPlanned(id)) return this.with({ kind: "add", id, order });
    const fields = differences(this.asPlanned(id), order);
    return isSame(fields, {})
      ? this.without(this.find("change", id))
      : this.with({ kind: "change", id, fields });
  }

  withoutOrder(id) {
    if (!this.asPlanned(id)) return this.without(this.find("add", id));
    return this.without(this.find("change", id)).without(this.find("pin", id)).with({ kind: "remove", id });
  }

  /** `end` is null for an order that has not started. What the plan says anyway needs no edit. */
  withProgress(id, { end = undefined, remaining = undefined, machine = undefined }) {
    const unreported = this.without(this.find("progress", id));
    if (end === null || machine === this.plan.rowOf(id)?.machine) machine = undefined;
    if (end === unreported.endOfStarted(id) && !machine) return unreported;
    return this.with({ kind: "progress", id, end, remaining, machine });
  }
}
