// Numbers and times in the notation that the chart uses too.

export const SECONDS_IN = { second: 1, minute: 60, hour: 3600 };
/** @type {[seconds: number, name: string][]} */
const UNITS = [
  [86400, "d"],
  [3600, "h"],
  [60, "min"],
  [1, "s"],
];

export const number = (value) =>
  value.toLocaleString(
    "en-US",
    Math.abs(value) < 1 ? { maximumSignificantDigits: 6 } : { maximumFractionDigits: 6 },
  );

/** A cost from a rate per day or hour seldom comes out even, and its last decimals say nothing. */
export const money = (value) => number(Math.abs(value) >= 10 ? Number(value.toFixed(2)) : value);

/** A format that gives all these costs the same decimals, so that they line up in a column. */
export function alike(costs) {
  const digits = Math.max(0, ...costs.map((cost) => money(cost).split(".")[1]?.length ?? 0));
  return (cost) =>
    cost.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export const percent = (fraction) => `${Number((fraction * 100).toPrecision(2))}%`;

/** Rounds up, as "saves at most 2%" must be true. */
export function gapPercent(gap) {
  const digits = gap < 0.001 ? 1e4 : 1e3;
  return `${number((Math.ceil(gap * digits) / digits) * 100)}%`;
}

/** The two largest units, such as "3 h 20 min"; a bare number where the instance has no time unit. */
export function duration(length, unit) {
  if (!unit || !length) return number(length);
  const seconds = length * SECONDS_IN[unit];
  if (seconds < 60) return `${number(seconds)} s`;
  const place = UNITS.findIndex(([size]) => seconds >= size);
  const [[large, largeName], [small, smallName]] = UNITS.slice(place);
  const smalls = Math.round(seconds / small);
  const rest = smalls % (large / small);
  return `${number((smalls - rest) / (large / small))} ${largeName}${rest ? ` ${rest} ${smallName}` : ""}`;
}

export const elapsed = (seconds) =>
  seconds < 1 ? `${Number(seconds.toPrecision(2))} s` : duration(Math.round(seconds), "second");

export const localTime = (timestamp) =>
  new Date(timestamp).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** Sorts L2 before L10. */
export const naturally = new Intl.Collator("en", { numeric: true }).compare;
