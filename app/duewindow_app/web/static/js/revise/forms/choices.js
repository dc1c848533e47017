// The fields of an order that choose among what the plan has: its family, its lines, its columns, and a similar order.

import { html, select } from "../../dom.js";
import { ownersIn } from "../../plant/patch.js";
import {
  checkbox,
  durationField,
  grid,
  labelled,
  NumberField,
  suggestions,
  TextField,
  ticked,
} from "./inputs.js";

const ANOTHER = "*"; // No family can have this name.

/** Also those that only a changeover leads to, since no order may have them just now. */
export function familiesOf({ plan, plantAsEdited }) {
  const rules = ownersIn(plantAsEdited).flatMap(({ changeovers }) => changeovers ?? []);
  const names = [...[...plan.orders.values()].map(({ family }) => family), ...rules.map(({ to }) => to)];
  return [...new Set(names.filter((name) => name != null && name !== "*").map(String))].sort();
}

/** A new family must be asked for, since a misspelt one would take the changeovers for "any" in silence. */
export class FamilyField {
  #known;
  #menu;
  #other = new TextField({ required: true, "aria-label": "Name of the family" });

  constructor(edits) {
    this.#known = familiesOf(edits);
    const required = [...edits.plan.orders.values()].every(({ family }) => family != null);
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

  constructor(lines) {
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

/** An order's `attributes` or its `metadata`: a field for each name that the plan's orders have there. */
export class ColumnsField {
  #fields = new Map();
  #given;

  /** `all` holds the values of each order. With `areRules`, what every order has is required. */
  constructor(all, { areRules = false } = {}) {
    const names = new Set(all.flatMap((values) => Object.keys(values ?? {})));
    this.elements = [...names].flatMap((name) => {
      const known = all.map((values) => values?.[name]).filter((value) => value != null);
      if (known.some((value) => !["string", "number"].includes(typeof value))) return [];
      const required = areRules && known.length === all.length;
      const isNumeric = known.every((value) => typeof value === "number");
      const field = isNumeric ? new NumberField(null, { required }) : new TextField({ required });
      this.#fields.set(name, field);
      const element = labelled(name, field);
      element.append(suggestions(field.input, isNumeric ? [] : known));
      return [element];
    });
  }

  /** A value that was left alone keeps its type and its spaces. */
  get value() {
    const changed = [...this.#fields].filter(
      ([name, { input }]) => input.value !== String(this.#given?.[name] ?? ""),
    );
    return { ...this.#given, ...Object.fromEntries(changed.map(([name, { value }]) => [name, value])) };
  }

  set value(values) {
    this.#given = values;
    for (const [name, { input }] of this.#fields) input.value = values?.[name] ?? "";
  }
}

/** The plan's orders as the options of a <select>. */
export const similarChoices = ({ orders }) =>
  [...orders.values()].map(({ id, family }) => [
    id,
    family && !id.includes(family) ? `${id} (${family})` : id,
  ]);
