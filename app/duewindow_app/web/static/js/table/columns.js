// The columns of the schedule's table. Each has a job's `text`, and a `key` to sort by where that differs.

import { moment, onClock } from "../clock.js";
import { moveWords, penaltyOf, timingOf } from "../solve/entries.js";
import { alike, duration } from "../words.js";

const MOST_CARRIED = 100;

function carriedColumns(entries) {
  const names = [...new Set(entries.flatMap(({ carried }) => [...carried.keys()]))];
  return names.slice(0, MOST_CARRIED).map((name) => {
    const text = ({ carried }) => carried.get(name);
    const amount = (entry) => (text(entry) ? Number(text(entry).replace(",", ".")) : undefined);
    const numeric = !entries.some((entry) => Number.isNaN(amount(entry)));
    return { name, text, numeric, key: numeric ? amount : text };
  });
}

/** The plan's own year goes without saying. */
function timeColumn(name, key, instance) {
  const year = ` ${instance.origin?.slice(0, 4)},`;
  const text = (entry) => key(entry) !== undefined && moment(key(entry), instance).replace(year, ",");
  return { name, key, text, numeric: true };
}

function changeColumn({ added, moved, slipped, no_longer_skipped }, unit) {
  const moves = new Map([...moved, ...slipped].map((move) => [move.id, move]));
  const news = new Map([
    ...added.map((id) => [id, "new"]),
    ...no_longer_skipped.map((id) => [id, "was skipped"]),
  ]);
  return {
    name: "Change",
    text: ({ id }) => (moves.has(id) ? moveWords(moves.get(id), unit) : news.get(id)),
    key: ({ id }) => (news.has(id) ? Number.MAX_VALUE : moves.get(id)?.by),
  };
}

/** `changes` are a revision's, or null. */
export function columnsOf(entries, instance, changes) {
  const unit = instance.time_unit;
  const cost = alike(entries.map(penaltyOf));
  const due = ({ job, row }) => row?.due ?? onClock(job.window_end ?? job.due_date ?? undefined, instance);
  return [
    { name: "No.", numeric: true, text: ({ place }) => place && String(place), key: () => 0 },
    { name: "Order", isId: true, text: ({ id }) => id },
    { name: "Line", text: ({ row }) => row?.machine },
    timeColumn("Start", ({ row }) => row?.start, instance),
    timeColumn("End", ({ row }) => row?.end, instance),
    {
      name: "Finishes",
      text: (entry) => timingOf(entry, unit).words,
      kind: (entry) => timingOf(entry, unit).kind,
      key: ({ row }) => row && row.tardiness - (row.earliness ?? 0),
    },
    ...(changes ? [changeColumn(changes, unit)] : []),
    ...carriedColumns(entries),
    { name: "Family", text: ({ job }) => job.family },
    timeColumn("Due by", due, instance),
    {
      name: "Setup",
      numeric: true,
      text: ({ row }) => row?.setup_time > 0 && duration(row.setup_time, unit),
      key: ({ row }) => row?.setup_time,
    },
    { name: "Setup for", text: ({ row }) => row?.setup_reason },
    {
      name: "Penalty",
      numeric: true,
      text: (entry) => !entry.isRunning && cost(penaltyOf(entry)),
      key: penaltyOf,
    },
  ].filter(({ text }) => !entries.length || entries.some(text));
}
