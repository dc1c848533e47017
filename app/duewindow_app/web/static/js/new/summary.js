// What holds for the whole plan, in a few lines: its start, units and calendar, and what was not read.

import { moment, zoneOf } from "../clock.js";
import { facts, html } from "../dom.js";
import { count } from "../words.js";

const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/** Such as "Mon–Fri" or "Mon, Wed". */
function daysOf({ days }) {
  const names = DAYS.filter((name) => days.includes(name.toLowerCase()));
  const isRun = names.length > 2 && DAYS.join().includes(names.join());
  return isRun ? `${names[0]}–${names.at(-1)}` : names.join(", ");
}

function openHours({ shifts, downtime = [] } = {}) {
  const weekly = shifts?.map((shift) => `${daysOf(shift)} ${shift.start}–${shift.end}`).join("; ");
  return (
    (weekly ?? "Round the clock") + (downtime.length ? `, but for ${count(downtime.length, "stop")}` : "")
  );
}

function setupsOf({ changeovers, setup_times, setup_costs }) {
  if (changeovers) return count(changeovers.length, "changeover rule");
  return setup_times || setup_costs ? "Given for each pair of jobs" : "None";
}

function start(instance, onChange) {
  const change = onChange && html("button", { class: "link", onclick: onChange }, "Change the start");
  return html("span", {}, html("strong", {}, moment(0, instance)), ` in ${zoneOf(instance)} `, change);
}

export function summary({ instance, reading }, onChangeStart) {
  const { origin, time_unit, cost_per = time_unit, machine } = instance;
  const carried = reading?.columns.filter(({ field }) => !field).map(({ heading }) => heading) ?? [];
  const lines = [
    ["The plan starts", origin && start(instance, reading?.origin && onChangeStart)],
    ["The line is free from", machine?.available_from && moment(machine.available_from, instance)],
    [
      "Units",
      time_unit ? `Times in ${time_unit}s, and costs per ${cost_per}` : "Plain numbers, all in one unit",
    ],
    ["The line is open", openHours(machine)],
    ["Setups", setupsOf(instance)],
    [
      "Starting order",
      reading?.initial_sequence && `An earlier schedule of ${count(reading.initial_sequence.length, "job")}`,
    ],
    ["Only carried along", carried.join(" · ")],
  ];
  return html("div", { class: "card summary" }, facts(lines.filter(([, value]) => value)));
}
