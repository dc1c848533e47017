// The move that is being tried, from the first drag or key until it is kept or undone.

import { naturally } from "../../words.js";
import { isSame, mayRunOn } from "../orders.js";
import { placeAtTime, placeNow, stepped, Trial } from "./trial.js";

/** Sends a "change" event when the place changes, and again when its verdict is in. */
export class Mover extends EventTarget {
  place = null;
  /** What `Trial.judge` said of the place, or {problem}. Null until then. */
  verdict = null;
  #desk;
  #signal;
  #trial = null;
  #isJudging = false;

  constructor(desk, signal) {
    super();
    [this.#desk, this.#signal] = [desk, signal];
    desk.addEventListener("change", () => desk.edits !== this.#trial?.edits && this.undo());
  }

  /** The order that is being moved, if one is. */
  get id() {
    return this.place ? this.#trial.id : null;
  }

  get canKeep() {
    return this.verdict?.broken?.length === 0;
  }

  placeOf(id) {
    return id === this.id ? this.place : placeNow(this.#desk.edits, id);
  }

  moveTo(id, place) {
    const { edits } = this.#desk;
    if (!edits.stays(id) || isSame(place, this.placeOf(id))) return;
    if (isSame(place, placeNow(edits, id))) return this.undo();
    if (id !== this.#trial?.id) this.#trial = new Trial(edits, id, this.#signal);
    this.#show(place, null);
    if (!this.#isJudging) this.#judge();
  }

  step(id, step) {
    const place = this.placeOf(id);
    if (place) this.moveTo(id, stepped(this.#desk.edits, id, place, step));
  }

  /** Goes to a line at the time that the order has now, or at its due date if it is skipped. */
  toLine(id, line) {
    const { edits, plan } = this.#desk;
    const home = placeNow(edits, id);
    const time = plan.rows.get(id)?.start ?? edits.order(id).window_end ?? Infinity;
    this.moveTo(id, home?.line === line ? home : placeAtTime(edits, id, line, time));
  }

  /** Goes to the next or the previous of the lines that can make the order. */
  stepLine(id, step) {
    const { edits, plan } = this.#desk;
    const lines = plan.lines.filter((line) => mayRunOn(edits.order(id), line)).sort(naturally);
    const line = lines[lines.indexOf(this.placeOf(id)?.line) + step];
    if (line !== undefined) this.toLine(id, line);
  }

  keep() {
    if (this.canKeep) this.#desk.set(this.#trial.movedTo(this.place));
  }

  undo() {
    this.#trial = null;
    this.#show(null, null);
  }

  #show(place, verdict) {
    [this.place, this.verdict] = [place, verdict];
    this.dispatchEvent(new Event("change"));
  }

  /** One request at a time: a drag passes many places, and only the latest matters. */
  async #judge() {
    this.#isJudging = true;
    while (this.place && !this.verdict) {
      const { place } = this;
      const verdict = await this.#trial.judge(place).catch((problem) => ({ problem }));
      if (place === this.place) this.#show(place, verdict);
    }
    this.#isJudging = false;
  }
}
