// The edits as they stand, the way back, and the choice of how much may move. This browser keeps them until they are solved.

import { keepWork, workOn } from "../plans/work.js";
import { Edits } from "./edits.js";
import { isSame } from "./orders.js";

const FIRST_CHOICE = "steady";

/** Sends a "change" event after each change. */
export class Desk extends EventTarget {
  isSaved = true;
  #earlier = [];
  #choice;

  constructor(plan, standing) {
    super();
    const { list, held, choice = FIRST_CHOICE } = workOn(plan.id);
    this.plan = plan;
    this.standing = standing;
    this.edits = new Edits(plan, list);
    this.#choice = choice;
    if (list.length || held.length) this.#publish(); // It may have been released since.
  }

  /** Any other choice would be free to take a moved order back. */
  get freedom() {
    return this.edits.all("move").length ? "fit" : this.#choice;
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  choose(freedom) {
    this.#choice = freedom;
    this.#publish();
  }

  set(edits) {
    if (isSame(edits.list, this.edits.list)) return;
    this.#earlier.push(this.edits);
    this.edits = edits;
    this.#publish();
  }

  undo() {
    this.edits = this.#earlier.pop();
    this.#publish();
  }

  #publish() {
    const { id, plan, version, isReleased } = this.standing;
    const work = { plan, version, list: this.edits.list, time: this.edits.time, choice: this.#choice };
    this.isSaved = keepWork(id, isReleased ? { ...work, held: [] } : work);
    this.dispatchEvent(new Event("change"));
  }
}
