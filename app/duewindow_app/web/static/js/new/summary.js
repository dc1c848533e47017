// What holds for the whole plan, in a few lines: its start, units and calendar, and what was not read.

import { moment, zoneOf } from "../clock.js";
import { facts, html } from "../dom.js";
import { daysInWords } from "../plant/cells.js";
import { count } from "../words.js";

const SETUP_FIELDS = [
  "changeovers",
  "setup_rules",
  "setup_times",
  "setup_costs",
  "initial_setup_times",
  "initial_setup_costs",
];

/** @param {{shifts?: {days: string[], start: string, end: string}[], downtime?: object[]}} [line] */
function openHours({ shifts, downtime = [] } = {}) {
  const weekly = shifts?.map((shift) => `${daysInWords(shift.days)} ${shift.start}–${shift.end}`).join("; ");
  return (
    (weekly ?? "Round the clock") + (downtime.length ? `, but for ${count(downtime.length, "stop")}` : "")
  );
}

function setupsOf({ changeovers, setup_rules, setup_times, setup_costs }) {
  const rules = [
    changeovers?.length && count(changeovers.length, "changeover rule"),
    setup_rules?.length && count(setup_rules.length, "attribute rule"),
  ];
  return (
    rules.filter(Boolean).join(", ") || (setup_times || setup_costs ? "Given for each pair of jobs" : "None")
  );
}

const campaignOf = (line) =>
  line?.campaign && `Resets, with ${count(line.campaign.limits?.length ?? 0, "limit")}`;

/** One of several lines: when it is open, and any setups of its own. */
function lineOf(line, instance) {
  const hasOwnSetups = SETUP_FIELDS.some((name) => line[name]);
  return [
    openHours(line),
    line.available_from && `Free from ${moment(line.available_from, instance)}`,
    campaignOf(line),
    hasOwnSetups && `Its own setups: ${setupsOf(line).toLowerCase()}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function start(instance, onChange) {
  const change = onChange && html("button", { class: "link", onclick: onChange }, "Change the start");
  return html("span", {}, html("strong", {}, moment(0, instance)), ` in ${zoneOf(instance)} `, change);
}

export function summary({ instance, reading }, onChangeStart) {
  const { origin, time_unit, cost_per = time_unit, machine, machines } = instance;
  const earlier = reading?.initial_sequence && Object.values(reading.initial_sequence).flat();
  const carried = reading?.columns.filter(({ field }) => !field).map(({ heading }) => heading) ?? [];
  const lines = [
    ["The plan starts", origin && start(instance, reading?.origin && onChangeStart)],
    ["The line is free from", machine?.available_from && moment(machine.available_from, instance)],
    [
      "Units",
      time_unit ? `Times in ${time_unit}s, and costs per ${cost_per}` : "Plain numbers, all in one unit",
    ],
    ...(machines?.map((line) => [`Line ${line.id}`, lineOf(line, instance)]) ?? [
      ["The line is open", openHours(machine)],
    ]),
    ["Campaigns", campaignOf(machine)],
    [machines ? "Shared setups" : "Setups", setupsOf(instance)],
    ["Starting order", earlier && `An earlier schedule of ${count(earlier.length, "job")}`],
    ["Only carried along", carried.join(" · ")],
  ];
  return html("div", { class: "card summary" }, facts(lines.filter(([, value]) => value)));
}
