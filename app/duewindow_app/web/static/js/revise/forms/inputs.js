// Fields for a plan's times and numbers. Each has its `input` element and a `value`, which is null where it is blank.

import { serverNow } from "../../api.js";
import { fromLocalText, hasDates, timeOf, toLocalText, zoneOf } from "../../clock.js";
import { html, muted, select } from "../../dom.js";
import { naturally, SECONDS_IN } from "../../words.js";
import { rounded } from "../orders.js";

// A minute has no exact decimal in hours, but three minutes have.
const STEP_IN_HOURS = 0.05;
// A plant may stand still over the holidays, and a plan that ended longer ago is an example or a trial.
const LONGEST_REST_S = 21 * 86_400;

let fieldsMade = 0;

export function labelled(label, { input }, hint) {
  const id = (input.id = `field-${++fieldsMade}`);
  if (hint) input.setAttribute("aria-describedby", `${id}-hint`);
  const words = hint && html("small", { id: `${id}-hint` }, hint);
  return html("div", { class: "field" }, html("label", { for: id }, label), input, words);
}

export const ticked = (box, label) => html("label", { class: "tick" }, box, label);

export const checkbox = (isChecked, attributes) =>
  html("input", { type: "checkbox", checked: Boolean(isChecked) && "", ...attributes });

/** Offers values for a field of text. The element that comes back must be in the page too. */
export function suggestions(input, values) {
  const id = `values-${++fieldsMade}`;
  input.setAttribute("list", id);
  return html(
    "datalist",
    { id },
    [...new Set(values)].map((value) => html("option", { value })),
  );
}

export const grid = (...fields) => html("div", { class: "fields" }, ...fields);

class Field {
  #complaints = [];

  constructor(attributes) {
    this.input = html("input", { ...attributes, oninput: () => this.validate() });
  }

  /** `complaint()` says what is wrong, if anything is. It is also asked when one of the `others` changes. */
  require(complaint, ...others) {
    this.#complaints.push(complaint);
    for (const { input } of others) input.addEventListener("input", () => this.validate());
    return this;
  }

  validate() {
    this.input.setCustomValidity(this.#complaints.map((complaint) => complaint()).find(Boolean) ?? "");
  }
}

export class TextField extends Field {
  get value() {
    return this.input.value.trim() || null;
  }
}

export class NumberField extends Field {
  /**
   * @param {number | null} [value]
   * @param {object} [attributes] of the <input>
   */
  constructor(value, attributes = { min: 0 }) {
    super({ type: "number", step: "any", ...attributes });
    this.value = value;
  }

  get value() {
    return this.input.value === "" ? null : Number(this.input.value);
  }

  set value(value) {
    this.input.value = value ?? "";
    this.validate();
  }
}

export function durationField(value, attributes) {
  const field = new NumberField(value, attributes);
  return field.require(() => field.value !== null && field.value <= 0 && "A duration must be above 0.");
}

/** Why the plan cannot take a local time such as "2026-03-23T06:00", if it cannot. */
export function timeComplaint(text, instance) {
  const time = fromLocalText(text, instance);
  if (time === null) return "There is no such time on this plan’s clock.";
  if (instance.time_unit !== "hour" || Math.abs(time - rounded(time)) < 1e-8) return "";
  const [below, above] = [Math.floor, Math.ceil].map((round) =>
    toLocalText(round(time / STEP_IN_HOURS) * STEP_IN_HOURS, instance).slice(11),
  );
  return `This plan counts in hours, so its times go in steps of 3 minutes. Take ${below} or ${above}.`;
}

class DateField extends Field {
  #instance;
  #given;

  constructor(instance, value, attributes) {
    super({ type: "datetime-local", max: "9999-12-31T23:59", ...attributes });
    this.#instance = instance;
    this.require(() => this.input.value && !this.#isAsGiven && timeComplaint(this.input.value, instance));
    this.value = value;
  }

  /** The field shows no seconds, and not which of two like hours is meant, so a time that is left alone is kept. */
  get #isAsGiven() {
    return this.#given != null && this.input.value === toLocalText(this.#given, this.#instance);
  }

  get value() {
    if (this.#isAsGiven) return this.#given;
    const time = fromLocalText(this.input.value, this.#instance);
    return time === null ? null : rounded(time);
  }

  set value(time) {
    this.#given = time;
    this.input.value = time == null ? "" : toLocalText(time, this.#instance);
    this.validate();
  }
}

export const timeField = (instance, value, attributes = {}) =>
  hasDates(instance) ? new DateField(instance, value, attributes) : new NumberField(value, attributes);

export function lineField({ lines }, chosen) {
  const input = select(
    {},
    lines.toSorted(naturally).map((line) => [line, line]),
    chosen,
  );
  return { input };
}

export function clockNote(instance) {
  const unit = instance.time_unit ? `in ${instance.time_unit}s` : "plain numbers";
  const text = hasDates(instance)
    ? `Times are in ${zoneOf(instance)}.`
    : `Times are ${unit}, as on the chart’s axis.`;
  return muted(text);
}

/** The time that was set; or else the real time, unless the plan is long over; or else the plan's start. */
export function likelyNow({ now, time: known, plan: { instance, rows, started } }) {
  if (now !== undefined || !hasDates(instance)) return known;
  const step = instance.time_unit === "hour" ? STEP_IN_HOURS : 60 / SECONDS_IN[instance.time_unit];
  const time = rounded(Math.floor(timeOf(serverNow(), instance) / step) * step);
  const last = Math.max(known, ...[...rows.values(), ...started.values()].map(({ end }) => end));
  return time > known && time < last + LONGEST_REST_S / SECONDS_IN[instance.time_unit] ? time : known;
}

export function nowField(edits) {
  const { plan } = edits;
  const field = timeField(plan.instance, likelyNow(edits), { required: true });
  const isPast = () => plan.now !== null && field.value !== null && field.value < plan.now;
  return field.require(() => isPast() && `The plan has already moved on to ${plan.moment(plan.now)}.`);
}
