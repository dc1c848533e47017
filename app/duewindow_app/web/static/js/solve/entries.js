// The plan's jobs as the table, the search and the lists beside the chart need them.

import { duration } from "../words.js";

/** A carried value as the exports write it. */
const asText = (value) => (typeof value === "object" && value ? JSON.stringify(value) : String(value ?? ""));

/** Each job by its id, in the chart's order. A skipped one has no `row`, and `place` counts on its line. */
export function entriesOf({ jobs }, { schedule, skipped = [] }) {
  const given = new Map(jobs.map((job) => [String(job.id), job]));
  const entries = new Map();
  let place = 0;
  for (const [position, id] of [...schedule.map((row) => row.id), ...skipped].entries()) {
    const [job, row] = [given.get(id), schedule[position]];
    place = row?.machine === schedule[position - 1]?.machine ? place + 1 : 1;
    const carried = new Map(Object.entries(job.metadata ?? {}).map(([name, value]) => [name, asText(value)]));
    const words = [id, job.family, row?.machine, ...carried.values()].join("\n").toLowerCase();
    entries.set(id, { id, job, row, position, place: row && place, carried, words });
  }
  return entries;
}

/** The jobs that have every word of the text in their id, family, line or carried columns. */
export function matching(entries, text) {
  const sought = text.toLowerCase().split(/\s+/);
  return [...entries.values()].filter(({ words }) => sought.every((word) => words.includes(word)));
}

/** How a job ends: a kind for the style sheet, and words such as "3 h late". */
export function timingOf({ job, row }, unit) {
  if (!row) return { kind: "skipped", words: "skipped" };
  const kind = row.tardiness ? "late" : row.earliness ? "early" : "on-time";
  if (kind !== "on-time") return { kind, words: `${duration(row.tardiness || row.earliness, unit)} ${kind}` };
  return { kind, words: (job.window_end ?? job.due_date) == null ? "no due date" : "on time" };
}

export const penaltyOf = ({ job, row }) =>
  row ? row.earliness_penalty + row.tardiness_penalty : job.skip_cost;

/** A move of the API's changes, such as "2 h later, from line 1". */
export function moveWords({ by, from_machine, to_machine }, unit) {
  const shift = by !== 0 && `${duration(Math.abs(by), unit)} ${by > 0 ? "later" : "earlier"}`;
  return [shift, from_machine !== to_machine && `from ${from_machine}`].filter(Boolean).join(", ");
}
