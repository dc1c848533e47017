// The edits as they stand, the way back, and the choice of how much may move. This browser keeps them until they are solved.

import { loadMemory, storeMemory } from "../memory.js";
import { Edits } from "./edits.js";
import { isSame } from "./orders.js";

const STORE = "duewindow-edits";
const FIRST_CHOICE = "steady";

/** Sends a "change" event after each change. */
export class Desk extends EventTarget {
  isSaved = true;
  #earlier = [];
  #choice;

  constructor(plan) {
    super();
    const { list, choice = FIRST_CHOICE } = loadMemory(STORE).get(plan.id) ?? {};
    this.plan = plan;
    this.edits = new Edits(plan, list);
    this.#choice = choice;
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

  /** Goes to the revision that holds the edits. It starts with none, and with the same choice. */
  handOver(revisionId) {
    const memory = loadMemory(STORE);
    memory.delete(this.plan.id);
    storeMemory(STORE, memory.set(revisionId, { choice: this.#choice }));
    location.hash = `#/solves/${revisionId}`;
  }

  #publish() {
    const memory = loadMemory(STORE);
    memory.delete(this.plan.id); // The latest goes last, as the first are dropped.
    this.isSaved = storeMemory(
      STORE,
      memory.set(this.plan.id, { list: this.edits.list, choice: this.#choice }),
    );
    this.dispatchEvent(new Event("change"));
  }
}
