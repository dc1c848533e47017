// The kinds of cells. Each can `show` a value as text, and `read` a text that is not blank, or throw what is wrong.

import { fromLocalText, hasDates, instantOf, toLocalText } from "../clock.js";
import { timeComplaint } from "../revise/forms/inputs.js";

const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const DATES = [
  /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})/,
];

function refuse(complaint) {
  throw new Error(complaint);
}

/** 1,200 and 1.200 are each either of two numbers. */
const isUnclear = (text) => /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text);

const isNumber = (text) => /^-?\d*[.,]?\d+$/.test(text);

/** Null for a text that is not clearly a number. */
export const numberIn = (text) =>
  isNumber(text) && !isUnclear(text) ? Number(text.replace(",", ".")) : null;

function readNumber(text) {
  if (isUnclear(text))
    refuse(`This can be read in two ways. Write ${text.replace(/[.,]/, "")}, or ${text.replace(",", ".")}0.`);
  return numberIn(text) ?? refuse("This must be a number.");
}

function readTimeOfDay(text) {
  const [, hours, minutes = "00"] =
    text.match(/^(\d\d?)(?:[:.]?(\d\d)(?::00)?)?$/) ?? refuse("Write a time such as 06:00.");
  return `${hours.padStart(2, "0")}:${minutes}`;
}

/** A timestamp, which stays what it is if a new plan gets another start. */
function readMoment(text, instance) {
  const date = DATES.map((form) => text.match(form)).find(Boolean);
  const time = date && text.slice(date[0].length).replace(/^[T, ]+/, "");
  if (!time) refuse("Write a date and a time, such as 2026-03-23 06:00.");
  const { year, month, day } = date.groups;
  const local = `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}T${readTimeOfDay(time)}`;
  // Date.parse would take 30 February for a day in March.
  if (new Date(Date.UTC(year, month - 1, day)).getUTCDate() !== Number(day)) refuse("There is no such day.");
  const complaint = timeComplaint(local, instance);
  return complaint
    ? refuse(complaint)
    : new Date(instantOf(fromLocalText(local, instance), instance)).toISOString();
}

/** Such as "Mon–Fri" or "Mon, Wed". */
export function daysInWords(days) {
  const names = DAYS.filter((name) => days.includes(name.toLowerCase()));
  const isRun = names.length > 2 && DAYS.join().includes(names.join());
  return isRun ? `${names[0]}–${names.at(-1)}` : names.join(", ");
}

function readDays(text) {
  const keys = DAYS.map((name) => name.toLowerCase());
  const placeOf = (word) =>
    keys.includes(word.slice(0, 3))
      ? keys.indexOf(word.slice(0, 3))
      : refuse("Write days such as Mon-Fri, or Sat, Sun.");
  const runs = text
    .toLowerCase()
    .replace(/\s*([-–]|\bto\b)\s*/g, "-")
    .split(/[,;\s]+/)
    .filter(Boolean);
  const days = runs.flatMap((run) => {
    const places = run.split("-").map(placeOf);
    return [...keys, ...keys].slice(places[0], places[0] + ((places.at(-1) - places[0] + 7) % 7) + 1);
  });
  return keys.filter((key) => days.includes(key));
}

function readFlag(text) {
  if (/^(no|false|0)$/i.test(text)) return undefined;
  return /^(yes|true|x|1)$/i.test(text) || refuse("Write yes, or leave it blank.");
}

const text = { show: String, read: (text) => text, width: "wide" };
const number = { show: String, read: readNumber, width: "short" };

/** A kind's `type` is that of its <input>, and `unit(instance)` follows the column's heading. */
const KINDS = {
  text,
  number,
  duration: { ...number, unit: ({ time_unit }) => time_unit && `${time_unit}s` },
  rate: {
    ...number,
    width: "wide",
    unit: ({ time_unit, cost_per = time_unit }) => `per ${cost_per ?? "unit of time"}`,
  },
  flag: { type: "checkbox", show: (value) => (value ? "yes" : ""), read: readFlag, width: "short" },
  days: { ...text, show: daysInWords, read: readDays },
  timeOfDay: { ...text, read: readTimeOfDay, width: "short" },
  moment: { type: "datetime-local", show: toLocalText, read: readMoment, width: "date" },
  /** An attribute's value is text where the orders have text for it. */
  value: {
    ...text,
    read(text, { jobs }, { attribute }) {
      const isText = jobs.some(({ attributes }) => typeof attributes?.[attribute] === "string");
      return isText || !isNumber(text) ? text : readNumber(text);
    },
  },
};

export const kindOf = ({ kind }, instance) =>
  KINDS[kind === "moment" && !hasDates(instance) ? "number" : kind];
