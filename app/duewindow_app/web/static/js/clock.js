// An instance's points in time as local dates, as the chart shows them too.

import { number, SECONDS_IN } from "./words.js";

const DAY_MS = 86_400_000;
const ZONE_FORMATS = new Map();

/** A point in time of an instance, which may be a timestamp, as a number on the instance's clock. */
export const onClock = (time, { origin, time_unit }) =>
  typeof time === "string" ? (Date.parse(time) - Date.parse(origin)) / 1000 / SECONDS_IN[time_unit] : time;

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

/** A point in time as a local date, where the instance has dates. */
export function moment(time, instance) {
  if (!instance.origin || !instance.time_unit) return number(time);
  const instant =
    Date.parse(instance.origin) + Math.round(onClock(time, instance) * SECONDS_IN[instance.time_unit] * 1000);
  const wallClock = new Date(instant + millisecondsAhead(instant, instance));
  const [weekday, day, month, year, hour] = wallClock.toUTCString().replace(",", "").split(" ");
  const mark = isRepeated(instant, instance) ? ` UTC${offsetAt(instant, instance)}` : "";
  return `${weekday} ${Number(day)} ${month} ${year}, ${hour.replace(/:00$/, "")}${mark}`;
}
