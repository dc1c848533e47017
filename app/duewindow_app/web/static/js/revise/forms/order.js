// The form for a new order, and for changing one.

import { html, select } from "../../dom.js";
import { linesOf } from "../../plant/patch.js";
import { naturally } from "../../words.js";
import { FIELDS, LEARNT } from "../fields.js";
import { WINDOW_COSTS } from "../orders.js";
import { openForm } from "../widgets.js";
import { ColumnsField, familiesOf, FamilyField, LinesField, similarChoices } from "./choices.js";
import {
  checkbox,
  clockNote,
  durationField,
  grid,
  labelled,
  NumberField,
  TextField,
  ticked,
  timeField,
} from "./inputs.js";

const USUAL = ["window_end", "processing_time", "tardiness_cost", "earliness_cost"];
const rarer = () => [
  "window_start",
  "release",
  "deadline",
  "fixed_start",
  "late_fee",
  "skip_cost",
  ...LEARNT,
];
const COPIED = ["processing_time", ...WINDOW_COSTS, "family", "pausable", "machines", "attributes"];
const MOST_SHOWN = 8;
const HINTS = {
  window_start: "Ending before this is early. Blank: the due date.",
  deadline: "It must end by then.",
  skip_cost: "Blank: it must run.",
};

class OrderFields {
  #plan;
  #order;
  #fields;
  #family;
  #lines;
  #attributes;
  #carried;
  #pausable = checkbox(false);

  constructor(edits, order) {
    const { plan } = edits;
    const field = (name) => {
      if (name === "processing_time") return durationField(null, { required: true });
      return FIELDS[name].kind === "time" ? timeField(plan.instance) : new NumberField();
    };
    this.#plan = plan;
    this.#fields = Object.fromEntries([...USUAL, ...rarer()].map((name) => [name, field(name)]));
    const lines = linesOf(edits.plantAsEdited)
      .map(({ id }) => String(id))
      .sort(naturally);
    const orders = plan.orders.size
      ? [...plan.orders.keys()].map((id) => edits.order(id))
      : [...plan.recorded.values()];
    this.#family = familiesOf(edits).length > 0 && new FamilyField(edits);
    this.#lines = lines.length > 1 && new LinesField(lines);
    this.#attributes = new ColumnsField(
      orders.map(({ attributes }) => attributes),
      { areRules: true },
    );
    this.#carried = new ColumnsField(orders.map(({ metadata }) => metadata));
    const { window_start: from, window_end: due, tardiness_cost: late, late_fee: fee } = this.#fields;
    const isReversed = () => from.value !== null && (due.value === null || from.value > due.value);
    from.require(() => isReversed() && "This must be at or before the due date.", due);
    const isFree = () => due.value !== null && late.value === null && fee.value === null;
    late.require(() => isFree() && "An order with a due date needs a late cost, even if it is 0.", due, fee);
    this.order = order;
  }

  get order() {
    const values = Object.fromEntries(Object.entries(this.#fields).map(([name, { value }]) => [name, value]));
    return {
      ...this.#order,
      ...values,
      window_start: values.window_start ?? values.window_end,
      pausable: this.#pausable.checked,
      attributes: this.#attributes.value,
      metadata: this.#carried.value,
      ...(this.#family && { family: this.#family.value }),
      ...(this.#lines && { machines: this.#lines.value }),
    };
  }

  set order(order) {
    this.#order = order;
    const shown = { ...order, ...(order.window_start === order.window_end && { window_start: null }) };
    for (const [name, field] of Object.entries(this.#fields)) field.value = shown[name];
    for (const field of Object.values(this.#fields)) field.validate();
    this.#pausable.checked = Boolean(order.pausable);
    this.#attributes.value = order.attributes;
    this.#carried.value = order.metadata;
    if (this.#family) this.#family.value = order.family;
    if (this.#lines) this.#lines.value = order.machines;
  }

  /** `hints` are by field. The rarer fields are folded away unless the order has one of them. */
  elements(hints) {
    const { time_unit, cost_per = time_unit } = this.#plan.instance;
    const units = { duration: time_unit && ` in ${time_unit}s`, rate: ` per ${cost_per ?? "unit of time"}` };
    const field = (name) =>
      labelled(FIELDS[name].label + (units[FIELDS[name].kind] ?? ""), this.#fields[name], hints[name]);
    return [
      grid(USUAL.map(field), this.#family.element, this.#attributes.elements),
      this.#lines.element,
      this.#carried.elements.length > 0 &&
        html(
          "details",
          { open: this.#carried.elements.length <= MOST_SHOWN && "" },
          html("summary", {}, "Carried columns, which change no plan"),
          grid(this.#carried.elements),
        ),
      html(
        "details",
        { open: rarer().some((name) => this.#fields[name].value !== null) && "" },
        html("summary", {}, "More dates and rules"),
        grid(rarer().map(field), ticked(this.#pausable, "May pause while the line is closed")),
      ),
      clockNote(this.#plan.instance),
    ];
  }
}

export function openOrderForm(desk, id, signal) {
  const fields = new OrderFields(desk.edits, desk.edits.order(id));
  const actions = { "Add to the edits": () => desk.set(desk.edits.withOrder(fields.order)) };
  openForm(`Change ${id}`, signal, fields.elements(HINTS), actions);
}

/** `onAsk(order)` is for the question of when it could be ready. `draft` is an order that was typed before. */
export function openNewOrderForm(desk, signal, onAsk, draft = {}) {
  const { plan, edits } = desk;
  const fields = new OrderFields(edits, draft);
  const id = new TextField({ required: true, autocomplete: "off", value: draft.id });
  id.require(() => edits.order(id.value) && "There is already an order with this id.");
  const needsLike = plan.hasMatrices;
  const onchange = () => {
    const model = edits.order(like.value);
    if (model)
      fields.order = { ...fields.order, ...Object.fromEntries(COPIED.map((name) => [name, model[name]])) };
  };
  const like = select({ required: needsLike, onchange }, [["", ""], ...similarChoices(plan)], draft.like);
  const order = () => ({ ...fields.order, id: id.value, like: needsLike ? like.value : null });
  const likeHint = needsLike
    ? "It takes that order’s setups, and fills in the form."
    : "Optional. It fills in the form.";
  const content = [
    grid(labelled("Order id", id), labelled("Similar to", { input: like }, likeHint)),
    ...fields.elements({ ...HINTS, window_end: "Leave it blank to ask for the earliest date." }),
  ];
  openForm("Add an order", signal, content, {
    "Add to the edits": () => desk.set(desk.edits.withOrder(order())),
    "When could it be ready?": () => onAsk(order()),
  });
}
