// The control for each kind of question. `write` puts what it shows into the answers.

import { html, select } from "../dom.js";
import { isObject } from "./answers.js";

const ANY_OTHER = "*";
const MAY_MARK_THOUSANDS = /^[1-9]\d{0,2}[.,]\d{3}$/; // 1,200 is either of two numbers.
const NOT_CHOSEN = ["", "Choose…"];

const YES_OR_NO = [
  { value: true, label: "yes" },
  { value: false, label: "no" },
];

const TEXTS = {
  origin: { type: "datetime-local" },
  time_zone: {
    suggestions: ["UTC", ...Intl.supportedValuesOf("timeZone")],
    proposal: Intl.DateTimeFormat().resolvedOptions().timeZone,
  },
  time_of_day: { suggestions: ["00:00", "12:00", "17:00", "24:00"], placeholder: "HH:MM" },
};

function setOrUnset(answers, option, value) {
  if (value === "") delete answers.values[option];
  else answers.values[option] = value;
}

function text({ option, proposal }, answer, attributes) {
  const { type, suggestions, placeholder, proposal: likely } = TEXTS[option] ?? {};
  const list = suggestions && `${option}-suggestions`;
  const value = answer ?? proposal ?? likely;
  const input = html("input", { ...attributes, type, list, placeholder, value, autocomplete: "off" });
  const options = suggestions?.map((value) => html("option", { value }));
  return {
    element: html("div", {}, input, list && html("datalist", { id: list }, options)),
    write: (answers) => setOrUnset(answers, option, input.value.trim()),
  };
}

/** One of the question's choices. These go by position, since a value may be null. */
function choice({ choices, proposal }, answer, attributes, onChoice) {
  const preferred = answer ?? proposal;
  const position = preferred == null ? -1 : choices.findIndex(({ value }) => value === preferred);
  const options = choices.map(({ label }, position) => [String(position), label]);
  const element = select(attributes, [NOT_CHOSEN, ...options], String(position));
  return { element, write: (answers) => element.value && onChoice(answers, choices[element.value].value) };
}

/** A saved answer may name its unit, as in "500/day", and so be no number. */
function numberInput(value, attributes) {
  const type = typeof value === "string" ? "text" : "number";
  return html("input", { ...attributes, type, min: 0, step: "any", value });
}

const numberIn = (input) => (input.type === "number" && input.value ? input.valueAsNumber : input.value);

const withUnit = (input, unit) => html("span", { class: "with-unit" }, input, unit);

function number({ option, unit, proposal }, answer, attributes) {
  const input = numberInput(
    isObject(answer) ? answer[ANY_OTHER] : (answer ?? (proposal ? Number(proposal) : null)),
    attributes,
  );
  return { element: withUnit(input, unit), write: (answers) => setOrUnset(answers, option, numberIn(input)) };
}

/** Two columns copied from a spreadsheet fill in every field that they name. An unclear number must be typed. */
function pasteColumns(event, inputs) {
  const rows = event.clipboardData.getData("text").split("\n");
  const pairs = rows.map((row) => row.split("\t").map((cell) => cell.trim()));
  const known = pairs.filter(([key, value]) => inputs.has(key) && value);
  if (!known.length) return;
  event.preventDefault();
  for (const [key, value] of known) {
    const isClear = /^\d+([.,]\d+)?$/.test(value) && !MAY_MARK_THOUSANDS.test(value);
    const pasted = { value: value.replace(",", "."), placeholder: "", required: false };
    Object.assign(
      inputs.get(key),
      isClear ? pasted : { value: "", placeholder: `${value}?`, required: true },
    );
  }
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
}

function numberForEach({ option, unit, keys }, answer) {
  const given = new Map(Object.entries(isObject(answer) ? answer : { [ANY_OTHER]: answer }));
  const inputs = new Map([...keys, ANY_OTHER].map((key) => [key, numberInput(given.get(key))]));
  const fields = [...inputs].map(([key, input]) =>
    html(
      "label",
      {},
      html("span", {}, key === ANY_OTHER ? "Any other" : key || "(blank)"),
      withUnit(input, unit),
    ),
  );
  const filled = () =>
    [...inputs].map(([key, input]) => [key, numberIn(input)]).filter(([, value]) => value !== "");
  return {
    element: html("div", { class: "for-each", onpaste: (event) => pasteColumns(event, inputs) }, fields),
    hint: keys.length > 3 && "You can paste two columns from a spreadsheet: the names and their numbers.",
    write: (answers) => setOrUnset(answers, option, filled().length ? Object.fromEntries(filled()) : ""),
  };
}

/** One of the choices for each key. A key stays unanswered until it has one. */
function choiceForEach({ option, keys, choices, proposal }, answer) {
  const given = { ...proposal, ...(isObject(answer) && answer) };
  const pickers = keys.map((key) =>
    choice(
      { choices, proposal: null },
      given[key],
      { "aria-label": key },
      (_, value) => (given[key] = value),
    ),
  );
  const labelled = pickers.map(({ element }, at) => html("label", {}, html("span", {}, keys[at]), element));
  return {
    element: html("div", { class: "for-each" }, labelled),
    write(answers) {
      for (const picker of pickers) picker.write(answers);
      setOrUnset(answers, option, Object.keys(given).length ? { ...given } : "");
    },
  };
}

function flags(question, answer) {
  const { option, keys, proposal } = question;
  const given = new Map(Object.entries({ ...proposal, ...(isObject(answer) && answer) }));
  // A box that is left empty would be an answer too.
  if (!keys.every((key) => given.has(key))) return choiceForEach({ ...question, choices: YES_OR_NO }, answer);
  const boxes = keys.map((key) => [key, html("input", { type: "checkbox", checked: given.get(key) && "" })]);
  return {
    element: html(
      "div",
      { class: "flags" },
      boxes.map(([key, box]) => html("label", {}, box, key || "(blank)")),
    ),
    write(answers) {
      const ticked = boxes.map(([key, box]) => [key, box.checked]);
      answers.values[option] = Object.fromEntries([...given, ...ticked]);
    },
  };
}

/** `attributes` are for a control that is one field. Where there are `keys`, each has a labelled field. */
export function controlFor(question, answer, attributes) {
  const { kind, option, column, field, keys } = question;
  const ofColumn = (set) => choice(question, undefined, attributes, set);
  switch (kind) {
    case "column":
      return ofColumn((answers, heading) => answers.setColumn(option, heading, field));
    case "field":
      return ofColumn((answers, chosen) => answers.setColumn(option, column, chosen));
    case "unit":
      return ofColumn((answers, unit) => answers.setColumn(option, column, field, unit));
    case "choice":
      if (keys.length) return choiceForEach(question, answer);
      return choice(question, answer, attributes, (answers, value) => (answers.values[option] = value));
    case "number":
      return (keys.length ? numberForEach : number)(question, answer, attributes);
    case "flags":
      return flags(question, answer);
    default:
      return text(question, answer, attributes);
  }
}
