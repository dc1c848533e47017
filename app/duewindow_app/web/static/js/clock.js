// An instance's points in time as local dates, as the chart shows them too.

import { number, SECONDS_IN } from "./words.js";

const DAY_MS = 86_400_000;
const ZONE_FORMATS = new Map();

/** A point in time of an instance, which may be a timestamp, as a number on the instance's clock. */
export const onClock = (time, instance) =>
  typeof time === "string" ? timeOf(Date.parse(time), instance) : time;

/** Null where there is no zone, or the browser is too old to know it. */
function zoneFormat(timeZone) {
  if (!ZONE_FORMATS.has(timeZone)) {
    try {
      ZONE_FORMATS.set(
        timeZone,
        timeZone && new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }),
      );
    } catch {
      ZONE_FORMATS.set(timeZone, null);
    }
  }
  return ZONE_FORMATS.get(timeZone);
}

/** The offset in force at an instant, such as "+01:00", or "" for UTC. Without a zone it is the origin's. */
function offsetAt(instant, { origin, time_zone }) {
  const text = zoneFormat(time_zone)?.format(instant) ?? origin;
  return text.match(/[+-]\d\d:\d\d(:\d\d)?$/)?.[0].replace(/^.00:00$/, "") ?? "";
}

function millisecondsAhead(instant, instance) {
  const offset = offsetAt(instant, instance);
  const [hours = 0, minutes = 0, seconds = 0] = offset.slice(1).split(":").map(Number);
  return (offset.startsWith("-") ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds);
}

/** Whether the wall clock shows this time twice, because it is put back. */
function isRepeated(instant, instance) {
  const ahead = (shift) => millisecondsAhead(instant + shift, instance);
  const putBack = ahead(-DAY_MS) - ahead(DAY_MS);
  return putBack > 0 && ahead(-putBack) !== ahead(putBack);
}

export const zoneOf = (instance) =>
  zoneFormat(instance.time_zone) ? instance.time_zone : `UTC${offsetAt(0, instance)}`;

export const hasDates = ({ origin, time_unit }) => Boolean(origin && time_unit);

export const instantOf = (time, instance) =>
  Date.parse(instance.origin) + Math.round(onClock(time, instance) * SECONDS_IN[instance.time_unit] * 1000);

/** Milliseconds since 1970 as a number on the instance's clock. */
export const timeOf = (instant, { origin, time_unit }) =>
  (instant - Date.parse(origin)) / 1000 / SECONDS_IN[time_unit];

const wallClockAt = (instant, instance) => new Date(instant + millisecondsAhead(instant, instance));

/** A point in time as a date field holds it, such as "2026-03-23T06:00". */
export const toLocalText = (time, instance) =>
  wallClockAt(instantOf(time, instance), instance).toISOString().slice(0, 16);

/** The reverse. A time that occurs twice is the first, and one that the clocks jump over is null. */
export function fromLocalText(text, instance) {
  const wallClock = Date.parse(`${text}Z`);
  if (Number.isNaN(wallClock)) return null;
  const instant = [-DAY_MS, DAY_MS]
    .map((shift) => wallClock - millisecondsAhead(wallClock + shift, instance))
    .find((instant) => wallClockAt(instant, instance).getTime() === wallClock);
  return instant === undefined ? null : timeOf(instant, instance);
}

/** A point in time as a local date, where the instance has dates. */
export function moment(time, instance) {
  if (!hasDates(instance)) return number(time);
  const instant = instantOf(time, instance);
  const wallClock = wallClockAt(instant, instance);
  const [weekday, day, month, year, hour] = wallClock.toUTCString().replace(",", "").split(" ");
  const mark = isRepeated(instant, instance) ? ` UTC${offsetAt(instant, instance)}` : "";
  return `${weekday} ${Number(day)} ${month} ${year}, ${hour.replace(/:00$/, "")}${mark}`;
}

const TIMESTAMP = /\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)/g;

/** A message of the service, with its timestamps as the page writes times. */
export const withMoments = (text, instance) =>
  hasDates(instance) ? text.replace(TIMESTAMP, (time) => moment(time, instance)) : text;
