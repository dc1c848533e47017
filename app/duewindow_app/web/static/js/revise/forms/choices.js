// The fields of an order that choose among what the plan has: its family, its lines, and a similar order.

import { html, select } from "../../dom.js";
import { checkbox, durationField, grid, labelled, TextField, ticked } from "./inputs.js";

const ANOTHER = "*"; // No family can have this name.

/** Also those that only a changeover leads to, since no order may have them just now. */
export function familiesOf({ instance, orders }) {
  const rules = [instance, ...(instance.machines ?? [])].flatMap(({ changeovers }) => changeovers ?? []);
  const names = [...[...orders.values()].map(({ family }) => family), ...rules.map(({ to }) => to)];
  return [...new Set(names.filter((name) => name != null && name !== "*").map(String))].sort();
}

/** A new family must be asked for, since a misspelt one would take the changeovers for "any" in silence. */
export class FamilyField {
  #known;
  #menu;
  #other = new TextField({ required: true, "aria-label": "Name of the family" });

  constructor(plan) {
    this.#known = familiesOf(plan);
    const required = [...plan.orders.values()].every(({ family }) => family != null);
    const options = [["", ""], ...this.#known.map((name) => [name, name]), [ANOTHER, "Another family"]];
    this.#menu = select({ required, onchange: () => this.#follow() }, options);
    this.element = html(
      "div",
      { class: "stack" },
      labelled("Family", { input: this.#menu }),
      html("div", { class: "field" }, this.#other.input),
    );
  }

  get value() {
    return this.#menu.value === ANOTHER ? this.#other.value : this.#menu.value || null;
  }

  set value(family) {
    const isNew = family != null && !this.#known.includes(family);
    this.#menu.value = isNew ? ANOTHER : (family ?? "");
    this.#other.input.value = isNew ? family : "";
    this.#follow();
  }

  #follow() {
    const { input } = this.#other;
    input.parentNode.hidden = input.disabled = this.#menu.value !== ANOTHER;
  }
}

/** A tick for each line, and the order's own duration there. */
export class LinesField {
  #rows;
  #entries;

  constructor({ lines }) {
    this.#rows = lines.map((id) => ({
      id,
      box: checkbox(true, { onchange: () => this.#validate() }),
      own: durationField(null, { "aria-label": `Duration on ${id}`, placeholder: "as above" }),
    }));
    this.element = html(
      "fieldset",
      { class: "lines" },
      html("legend", {}, "Lines that can make it, and its duration there"),
      grid(this.#rows.map(({ id, box, own }) => html("div", {}, ticked(box, id), own.input))),
    );
  }

  get value() {
    const entry = ({ id, own }) => ({ ...this.#entry(id), id, processing_time: own.value });
    return this.#rows.filter(({ box }) => box.checked).map(entry);
  }

  set value(entries) {
    this.#entries = entries;
    for (const { id, box, own } of this.#rows) {
      box.checked = !entries || Boolean(this.#entry(id));
      own.value = this.#entry(id)?.processing_time;
    }
    this.#validate();
  }

  #entry(line) {
    return this.#entries?.find(({ id }) => id === line);
  }

  #validate() {
    for (const { box, own } of this.#rows) own.input.disabled = !box.checked;
    this.#rows[0].box.setCustomValidity(this.value.length ? "" : "Tick at least one line.");
  }
}

/** The plan's orders as the options of a <select>. */
export const similarChoices = ({ orders }) =>
  [...orders.values()].map(({ id, family }) => [
    id,
    family && !id.includes(family) ? `${id} (${family})` : id,
  ]);
