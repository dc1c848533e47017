// From a plant to the rows of its sheets, and back. A row has the `texts` of its cells, and its `faults` by column.

import { isSame } from "../revise/orders.js";
import { naturally } from "../words.js";
import { kindOf } from "./cells.js";
import { isBlank } from "./grid.js";
import { linesOf, withLines } from "./patch.js";
import { LINES, SHEETS } from "./sheets.js";

function shown(column, value, instance) {
  if (value == null || value === column.blank) return "";
  return column.words && Object.hasOwn(column.words, value)
    ? column.words[value]
    : kindOf(column, instance).show(value, instance);
}

/** A cell that was left alone keeps its value, which may be finer than its text. */
function valueIn(row, column, instance) {
  const [text, given] = [(row.texts[column.name] ?? "").trim(), row.given?.[column.name]];
  if (!text && column.required) throw new Error("This is needed.");
  if (!text) return column.blank === "*" ? "*" : undefined;
  if (text === shown(column, given, instance)) return given;
  const named = Object.entries(column.words ?? {}).find(
    ([, word]) => word.toLowerCase() === text.toLowerCase(),
  );
  const value = named?.[0] ?? kindOf(column, instance).read(text, instance, row.texts);
  return value === true ? (column.ticked ?? true) : value;
}

function entriesIn(owner, { path, shape, columns }) {
  const held = path.reduce((part, name) => part?.[name], owner);
  if (!held) return [];
  if (shape === "map") return Object.entries(held).map(([attribute, value]) => ({ attribute, value }));
  if (shape !== "fields") return held;
  return [Object.fromEntries(columns.map(({ name, fallback }) => [name, held[name] ?? fallback]))];
}

function rowsIn(sheet, instance) {
  const row = (given, line = "") => {
    const texts = Object.fromEntries(
      sheet.columns.map((column) => [column.name, shown(column, given[column.name], instance)]),
    );
    return { texts: { ...texts, line }, given };
  };
  const lines = linesOf(instance)
    .map((line) => ({ id: line.id, entries: entriesIn(line, sheet) }))
    .sort((a, b) => naturally(a.id, b.id));
  if (sheet === LINES) return lines.map(({ id, entries }) => row(entries[0], id));
  const keys = lines.map(({ entries }) => new Set(entries.map((entry) => JSON.stringify(entry))));
  const isOfAll = (entry) => !sheet.isShared && keys.every((own) => own.has(JSON.stringify(entry)));
  return [
    ...(sheet.isShared ? entriesIn(instance, sheet) : lines[0].entries.filter(isOfAll)).map((entry) =>
      row(entry),
    ),
    ...lines.flatMap(({ id, entries }) =>
      entries.filter((entry) => !isOfAll(entry)).map((entry) => row(entry, id)),
    ),
  ].filter(({ texts }) => !isBlank({ texts: { ...texts, line: "" } }));
}

/** A map of each sheet to its rows. */
export const rowsOf = (instance) => new Map(SHEETS.map((sheet) => [sheet, rowsIn(sheet, instance)]));

function entryOf(row, sheet, instance) {
  const entry = {};
  for (const column of sheet.columns) {
    try {
      const value = valueIn(row, column, instance);
      if (value !== undefined) entry[column.name] = value;
    } catch ({ message }) {
      row.faults[column.name] = message;
    }
  }
  return entry;
}

/** Returns the steps from the owner to what each cell has filled. Null if an earlier row has taken the place. */
function put(owner, { path, shape = undefined, columns }, entry) {
  const part = (steps, last) =>
    steps.reduce((held, name, k) => (held[name] ??= k === steps.length - 1 ? last : {}), owner);
  const held = part(path, shape ? {} : []);
  if (shape === "map") {
    if (Object.hasOwn(held, entry.attribute)) return null;
    held[entry.attribute] = entry.value;
    return () => [...path, entry.attribute];
  }
  if (!shape) {
    const place = held.push(entry) - 1;
    return (name) => [...path, place, name];
  }
  if (columns.some(({ name }) => name in held)) return null;
  Object.assign(held, entry);
  return (name) => [...path, name];
}

/** The one line of a plant may do without a name. */
function linesNamed(rows) {
  const names = rows.map(({ texts }) => (texts.line ?? "").trim());
  if (isSame(names, [""])) return [{}];
  for (const [k, name] of names.entries())
    if (!name || names.indexOf(name) < k)
      rows[k].faults.line = name ? "Another line has this name." : "Each line needs a name.";
  return names.map((id) => ({ id }));
}

/**
 * The plant that the rows describe, whose `faults` then say what cannot be read.
 * `cells` leads from a JSON pointer into that plant to a sheet, a row and a column's name.
 */
export function plantOf(sheets, instance) {
  for (const row of [...sheets.values()].flat()) row.faults = {};
  const filled = (sheet) =>
    sheets.get(sheet).filter((row, k) => !isBlank(row) || (sheet === LINES && k === 0));
  const lines = linesNamed(filled(LINES));
  const plant = withLines({}, lines);
  const pathTo = (owner) =>
    owner === plant ? [] : plant.machines ? ["machines", lines.indexOf(owner)] : ["machine"];
  const cells = new Map();

  function ownersOf(row, k, sheet) {
    const name = (row.texts.line ?? "").trim();
    if (sheet === LINES) return [lines[k]];
    if (!name) return sheet.isShared ? [plant] : lines;
    const named = lines.filter(({ id }) => id === name);
    if (!named.length) row.faults.line = "There is no such line.";
    return named;
  }

  for (const sheet of SHEETS)
    for (const [k, row] of filled(sheet).entries()) {
      const entry = entryOf(row, sheet, instance);
      for (const owner of ownersOf(row, k, sheet)) {
        const stepsTo = put(owner, sheet, entry);
        if (!stepsTo) row.faults[sheet.columns[0].name] = "A row above already says this for the line.";
        for (const { name } of stepsTo ? sheet.columns : [])
          cells.set(["", ...pathTo(owner), ...stepsTo(name)].join("/"), { sheet, row, name });
      }
    }
  return { plant, cells };
}
