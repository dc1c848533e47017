// An order is a job in one plain form, so that two can be compared: its times are numbers on the plan's clock,
// its due date is a window, each of its lines is an object, and what it does not have is left out.

import { moment, onClock } from "../clock.js";
import { duration, number } from "../words.js";
import { FIELDS } from "./fields.js";

/** Only an order with a due date has these. */
export const WINDOW_COSTS = ["tardiness_cost", "earliness_cost", "late_fee"];

/** The fields whose names are the plant's own. */
const COLUMNS = ["attributes", "metadata"];

/** The service takes six decimals. */
export const rounded = (value) => Number(value.toFixed(6));

export const withoutBlanks = (object) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value != null));

/** @type {(one: [string, ...unknown[]], other: [string, ...unknown[]]) => number} */
const byName = ([one], [other]) => (one < other ? -1 : 1);

const canonical = (value) =>
  JSON.stringify(value ?? null, (_, part) =>
    part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort(byName)) : part,
  );

export const isSame = (one, other) => canonical(one) === canonical(other);

const orNone = (values) => (isSame(withoutBlanks(values ?? {}), {}) ? null : withoutBlanks(values));

function lineEntry(entry, job) {
  const own = entry.processing_time === job.processing_time ? null : entry.processing_time;
  return withoutBlanks({ id: String(entry.id ?? entry), processing_time: own, cost: entry.cost || null });
}

export function toOrder({ due_date, planned_end, ...job }, instance) {
  const order = {
    ...job,
    id: String(job.id),
    family: job.family?.toString(),
    window_start: job.window_start ?? due_date,
    window_end: job.window_end ?? due_date,
    pausable: job.pausable || null,
    late_fee: job.late_fee || null,
    attributes: orNone(job.attributes),
    metadata: orNone(job.metadata),
    after: job.after?.length ? job.after.map(String).sort() : null,
    machines: job.machines?.map((entry) => lineEntry(entry, job)).sort((a, b) => byName([a.id], [b.id])),
  };
  const isAnywhere = ({ id }) => order.machines?.some((entry) => isSame(entry, { id: String(id) }));
  if (instance.machines?.every(isAnywhere) && order.machines.length === instance.machines.length)
    order.machines = null;
  for (const [name, { kind }] of Object.entries(FIELDS))
    if (kind === "time" && order[name] != null) order[name] = rounded(onClock(order[name], instance));
  if (order.window_end == null) for (const name of WINDOW_COSTS) order[name] = null;
  else for (const name of ["tardiness_cost", "earliness_cost"]) order[name] ??= 0;
  return withoutBlanks(order);
}

export const mayRunOn = (order, line) => order.machines?.some(({ id }) => id === line) ?? true;

/** The fields to set, with null for those to unset. The two ends of the window go together. */
export function differences(before, after) {
  const names = [...Object.keys(FIELDS), ...COLUMNS].filter((name) => !isSame(before[name], after[name]));
  if (names.some((name) => name.startsWith("window"))) names.push("window_start", "window_end");
  const fields = Object.fromEntries(names.map((name) => [name, after[name] ?? null]));
  // The service changes attributes one by one.
  if (fields.attributes)
    for (const name in before.attributes) fields.attributes = { [name]: null, ...fields.attributes };
  return fields;
}

/** Fields as the API takes them, where a window without a width is a due date. */
export function toJobFields(fields) {
  if (!("window_end" in fields)) return fields;
  const isDate = fields.window_start === fields.window_end;
  return isDate
    ? { ...fields, due_date: fields.window_end, window_start: null, window_end: null }
    : { ...fields, due_date: null };
}

function inWords(kind, value, instance) {
  const length = (time) => duration(time, instance.time_unit);
  const line = ({ id, processing_time, cost }) => {
    const terms = [processing_time && length(processing_time), cost && `costs ${number(cost)}`].filter(
      Boolean,
    );
    return terms.length ? `${id} (${terms.join(", ")})` : id;
  };
  if (kind === "flag") return value ? "yes" : "no";
  if (value == null) return kind === "lines" ? "any" : "none";
  if (kind === "time") return moment(value, instance);
  if (kind === "duration") return length(value);
  if (kind === "lines") return value.map(line).join(", ");
  if (kind === "ids") return value.join(", ");
  return typeof value === "number" ? number(value) : typeof value === "string" ? value : canonical(value);
}

const columnsOf = (order) => ({ ...order.metadata, ...order.attributes });

const hasWidth = (order) => order.window_start !== order.window_end;

/** Such as "Duration: 2 h → 3 h", for each field and carried column that differs. */
export function describeChange(before, after, instance) {
  const change = (label, kind, from, to) =>
    !isSame(from, to) && `${label}: ${inWords(kind, from, instance)} → ${inWords(kind, to, instance)}`;
  const [old, current] = [before, after].map(columnsOf);
  return [
    ...Object.entries(FIELDS)
      .filter(([name]) => name !== "window_start" || hasWidth(before) || hasWidth(after))
      .map(([name, { label, kind }]) => change(label, kind, before[name], after[name])),
    ...Object.keys(after.attributes ?? {})
      .filter((name) => before.attributes?.[name] == null && String(old[name]) === String(current[name]))
      .map((name) => `${name} becomes an attribute`),
    ...Object.keys({ ...old, ...current })
      .filter((name) => String(old[name]) !== String(current[name]) || typeof old[name] === "object")
      .map((name) => change(name, "text", old[name], current[name])),
  ].filter(Boolean);
}

/** Such as "Duration: 2 h", for each field that says something. */
export const describeOrder = (order, instance) => [
  ...Object.entries(FIELDS)
    .filter(([name, { kind }]) => order[name] != null && (order[name] !== 0 || kind !== "rate"))
    .filter(([name]) => name !== "window_start" || hasWidth(order))
    .map(([name, { label, kind }]) => `${label}: ${inWords(kind, order[name], instance)}`),
  ...Object.entries(order.attributes ?? {}).map(([name, value]) => `${name}: ${value}`),
];
