// A table's body that holds only the rows in view, so that thousands cost no more than twenty.

import { html } from "../dom.js";

const ROW_PX = 30; // as in the style sheet
const SPARE_ROWS = 12;

export class RowsInView {
  #pane;
  #build;
  #items = [];
  #shown = new Map();
  #above = html("tr", { class: "spacer", "aria-hidden": "true" });
  #below = this.#above.cloneNode();

  /** `pane` scrolls, and `build(item, index)` makes a row. */
  constructor(pane, body, build) {
    [this.#pane, this.#build] = [pane, build];
    body.append(this.#above, this.#below);
    pane.addEventListener("scroll", () => this.#update());
  }

  show(items) {
    for (const row of this.#shown.values()) row.remove();
    this.#shown.clear();
    this.#items = items;
    this.#update();
  }

  /** Brings an item to the middle unless it is in view, and returns its row. */
  reveal(index) {
    const [pane, top] = [this.#pane, index * ROW_PX];
    const room = pane.clientHeight - 2 * ROW_PX;
    if (top < pane.scrollTop || top > pane.scrollTop + room) pane.scrollTop = top - room / 2;
    this.#update();
    return this.#shown.get(index);
  }

  /** Rows that stay in view are left alone, as one of them may have the focus. */
  #update() {
    const [count, inView] = [this.#items.length, Math.ceil(innerHeight / ROW_PX)];
    const top = Math.min(Math.floor(this.#pane.scrollTop / ROW_PX), count - inView);
    const [first, last] = [
      Math.max(top - SPARE_ROWS, 0),
      Math.min(Math.max(top, 0) + inView + SPARE_ROWS, count),
    ];
    for (const [index, row] of this.#shown) {
      if (index >= first && index < last) continue;
      row.remove();
      this.#shown.delete(index);
    }
    for (let index = first; index < last; index++) {
      if (this.#shown.has(index)) continue;
      this.#shown.set(index, this.#build(this.#items[index], index));
      (this.#shown.get(index - 1) ?? this.#above).after(this.#shown.get(index));
    }
    this.#above.style.height = `${first * ROW_PX}px`;
    this.#below.style.height = `${(count - last) * ROW_PX}px`;
  }
}
