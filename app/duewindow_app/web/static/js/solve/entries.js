// The plan's open orders as the table, the search and the lists beside the chart need them.

import { duration, naturally } from "../words.js";

/** A carried value as the exports write it. */
const asText = (value) => (typeof value === "object" && value ? JSON.stringify(value) : String(value ?? ""));

/**
 * Each order by its id, in the chart's order. `whole` is the whole schedule, which also has the running orders.
 * A skipped one has no `row`, and `place` counts the planned ones of a line.
 */
export function entriesOf({ jobs }, { schedule }, whole) {
  const given = new Map(jobs.map((job) => [String(job.id), job]));
  const costs = new Map(schedule.map((row) => [row.id, row]));
  const rows = whole.rows
    .filter(({ state }) => state !== "done")
    .map((row) => ({ ...costs.get(row.id), ...row }))
    .sort((a, b) => naturally(a.machine, b.machine));
  const [entries, places] = [new Map(), new Map()];
  for (const [id, row] of [...rows.map((row) => [row.id, row]), ...whole.skipped.map((id) => [id])]) {
    const [job, isRunning] = [given.get(id) ?? row, row?.state === "running"];
    const place =
      row && !isRunning && places.set(row.machine, (places.get(row.machine) ?? 0) + 1).get(row.machine);
    const values = Object.entries({ ...job.metadata, ...job.attributes });
    const carried = new Map(values.map(([name, value]) => [name, asText(value)]));
    const words = [id, job.family, row?.machine, ...carried.values()].join("\n").toLowerCase();
    entries.set(id, { id, job, row, place, isRunning, carried, words });
  }
  return entries;
}

/** The orders that have every word of the text in their id, family, line or carried columns. */
export function matching(entries, text) {
  const sought = text.toLowerCase().split(/\s+/);
  return [...entries.values()].filter(({ words }) => sought.every((word) => words.includes(word)));
}

/** How a row ends, such as "3 h late". Being early at no cost is being on time, and needs no words. */
export function missOf({ tardiness, earliness, earliness_penalty }, unit) {
  const kind = tardiness ? "late" : earliness_penalty ? "early" : null;
  return kind && { kind, words: `${duration(tardiness || earliness, unit)} ${kind}` };
}

/** A kind for the style sheet, and words. */
export function timingOf({ row, isRunning }, unit) {
  if (!row) return { kind: "skipped", words: "skipped" };
  const { kind, words } = missOf(row, unit) ?? {
    kind: "on-time",
    words: row.due == null ? "no due date" : "on time",
  };
  return { kind, words: isRunning ? `running, ${words}` : words };
}

export const penaltyOf = ({ job, row }) =>
  row ? (row.earliness_penalty ?? 0) + (row.tardiness_penalty ?? 0) : job.skip_cost;

/** A move of the API's changes, such as "2 h later, from line 1". */
export function moveWords({ by, from_machine, to_machine }, unit) {
  const shift = by !== 0 && `${duration(Math.abs(by), unit)} ${by > 0 ? "later" : "earlier"}`;
  return [shift, from_machine !== to_machine && `from ${from_machine}`].filter(Boolean).join(", ");
}
