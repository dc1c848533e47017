// Each column of the planner's tables, with a few of its values and a choice of what it holds.

import { fill, html, select, table } from "../dom.js";
import { TABLES } from "./answers.js";

const HEADS = [{ name: "Column" }, { name: "Values" }, { name: "Read as" }, { name: "Unit" }];

function unitChoice({ heading, field, unit }, units, onChoice) {
  if (!units.length) return unit;
  const options = units.map(({ value, label }) => [value, label]);
  if (!unit) options.unshift(["", "As in the cells"]);
  else if (!units.some(({ value }) => value === unit)) options.unshift([unit, unit]);
  const onchange = ({ target }) => onChoice(heading, field, target.value);
  return select({ "aria-label": `Unit of ${heading}`, onchange }, options, unit ?? "");
}

function rowOf(column, fields, isInDoubt, onChoice) {
  const { heading, field, values } = column;
  const options = [["", "Only carried along"], ...fields.map(({ field, label }) => [field, label])];
  const onchange = ({ target }) => onChoice(heading, target.value || null);
  const units = fields.find((each) => each.field === field)?.units ?? [];
  return html(
    "tr",
    { class: !field && "carried" },
    html("td", {}, heading, isInDoubt && html("small", {}, "Please check")),
    html(
      "td",
      {},
      values.map((value) => html("span", { class: "sample", title: value }, value)),
    ),
    html("td", {}, select({ "aria-label": `Read ${heading} as`, onchange }, options, field ?? "")),
    html("td", {}, unitChoice(column, units, onChoice)),
  );
}

function tablesOf(reading, doubts, onChoice) {
  const options = Object.keys(TABLES).filter((option) => reading[option].length);
  return options.map((option) => {
    const choose = (...choice) => onChoice(option, ...choice);
    const inDoubt = doubts.filter((doubt) => doubt.option === option).map(({ column }) => column);
    const rows = reading[option].map((column) =>
      rowOf(column, reading.fields[option], inDoubt.includes(column.heading), choose),
    );
    return html(
      "section",
      { class: "columns", "data-option": option },
      options.length > 1 && html("h3", {}, TABLES[option].title),
      table(HEADS, rows),
    );
  });
}

/**
 * Calls `onChoice(option, heading, field, unit)` on each choice. `doubts` are questions whose columns are marked.
 * A menu that had the cursor keeps it, and the result says whether one had.
 */
export function showColumns(parent, reading, doubts, onChoice) {
  const nameOf = (menu) => menu.closest(".columns").dataset.option + menu.ariaLabel;
  const focused = parent.contains(document.activeElement) && nameOf(document.activeElement);
  fill(parent, reading && tablesOf(reading, doubts, onChoice));
  const menus = [...parent.querySelectorAll("select")];
  menus.find((menu) => nameOf(menu) === focused)?.focus({ preventScroll: true });
  return Boolean(focused);
}
