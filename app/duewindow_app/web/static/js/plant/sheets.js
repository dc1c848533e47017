// What the editor shows of a plant: its tabs, their sheets, and the columns of those.
//
// A sheet's rows lie at `path` in a line, as a "list", as the "fields" of one object, or as a "map" of names to values.
// A row that names no line holds for each line; in a sheet that `isShared` it goes to the instance instead.
// A sheet's `obstacle(instance)` says why a plan can have no such rows. A column has a kind from cells.js. Its `blank` is
// the value that an empty cell stands for, `fallback` is shown where there is none, `ticked` is a tick's value,
// `words` are its names for values, and `offers` says what to suggest.

import { hasDates } from "../clock.js";
import { fieldsIn, hasMatrices, linesOf } from "./patch.js";

const required = true;
const column = (name, label, kind, more = {}) => ({ name, label, kind, ...more });

const PERIOD = [column("start", "From", "moment", { required }), column("end", "To", "moment", { required })];
const PRICE = [column("time", "Time", "duration"), column("cost", "Cost", "number")];
const FORBIDDEN = column("forbidden", "Forbidden", "flag");
const ATTRIBUTE = column("attribute", "Attribute", "text", { required, offers: "attributes" });
const sides = (kind, offers) =>
  ["From", "To"].map((label) =>
    column(label.toLowerCase(), label, kind, { blank: "*", placeholder: "any", offers }),
  );

const OWN_SETUPS = "A line with changeovers or attribute rules of its own takes none of the shared ones.";
const withoutDates = (instance) =>
  !(hasDates(instance) && instance.time_zone) && "Only a plan with dates and a time zone can have these.";
const withMatrices = (instance) =>
  hasMatrices(instance) &&
  "This plan has its setups for each pair of orders, and only its file can change those.";

export const LINES = {
  title: "Lines",
  path: [],
  shape: "fields",
  columns: [
    column("available_from", "Free from", "moment", { blank: 0 }),
    column("initial_family", "Set up for the family", "text", { offers: "families" }),
    column("setup_time_cost", "Cost of setting up", "rate"),
    column("finish_cost", "Cost until its last order ends", "rate"),
  ],
};

/** By the tab's name. */
export const TABS = {
  Lines: [
    LINES,
    {
      title: "What the lines are set up for",
      note: "For attribute rules. An attribute that is not listed needs no setup before the first order.",
      path: ["initial_attributes"],
      shape: "map",
      columns: [ATTRIBUTE, column("value", "Value", "value", { required, offers: "values" })],
    },
  ],
  Shifts: [
    {
      title: "Shifts",
      note: "They repeat every week, and a night shift counts to the day on which it starts. A line without shifts is always open.",
      path: ["shifts"],
      obstacle: withoutDates,
      columns: [
        column("days", "Days", "days", { required, offers: "days" }),
        column("start", "From", "timeOfDay", { required }),
        column("end", "To", "timeOfDay", { required }),
      ],
    },
  ],
  Overtime: [
    {
      title: "Overtime",
      note: "It opens a line outside its shifts.",
      path: ["overtime"],
      obstacle: withoutDates,
      columns: PERIOD,
    },
  ],
  Stops: [
    {
      title: "Stops",
      note: "Holidays, maintenance and breakdowns close a line, in overtime too.",
      path: ["downtime"],
      columns: PERIOD,
    },
  ],
  Changeovers: [
    {
      title: "Changeovers",
      note: "The first row that fits two families counts, and every pair needs one. A last row from any to any covers the rest.",
      noteOnLines: OWN_SETUPS,
      path: ["changeovers"],
      isShared: true,
      isOrdered: true,
      obstacle: withMatrices,
      columns: [...sides("text", "families"), ...PRICE, FORBIDDEN],
    },
  ],
  "Attribute rules": [
    {
      title: "Attribute rules",
      note: "For each attribute, the first row that fits two neighbours counts. Give two values, or by how much a number rises or falls.",
      noteOnLines: OWN_SETUPS,
      path: ["setup_rules"],
      isShared: true,
      isOrdered: true,
      obstacle: withMatrices,
      columns: [
        ATTRIBUTE,
        ...sides("value", "values"),
        column("rises_over", "Rises by more than", "number"),
        column("falls_over", "Falls by more than", "number"),
        ...PRICE,
        column("time_per_unit", "Time for each unit", "duration"),
        column("cost_per_unit", "Cost for each unit", "number"),
        FORBIDDEN,
      ],
    },
    {
      title: "When several things change at once",
      note: "Their times add up, unless the work is done side by side.",
      path: [],
      shape: "fields",
      isShared: true,
      obstacle: withMatrices,
      columns: [
        column("setup_time_mode", "Only the longest time counts", "flag", {
          blank: "sum",
          ticked: "longest",
          width: "wide",
        }),
      ],
    },
  ],
  Campaigns: [
    {
      title: "Resets",
      note: "A reset, such as a roll change or a cleaning, renews the line and takes the place of a setup. The search decides where resets go.",
      path: ["campaign"],
      shape: "fields",
      columns: [
        column("reset_time", "Time of a reset", "duration", { fallback: 0, width: "wide" }),
        column("reset_cost", "Cost of a reset", "number"),
      ],
    },
    {
      title: "Limits of a campaign",
      note: "The most that may run between two resets. Used is the wear when the line is free again.",
      path: ["campaign", "limits"],
      columns: [
        column("of", "Sum of", "text", {
          required,
          offers: "attributes",
          words: { jobs: "Orders", processing_time: "Run time" },
        }),
        column("max", "At most", "number", { required }),
        column("used", "Used", "number"),
        column("while_same", "Only within one", "text", {
          offers: "attributes",
          words: { family: "Family" },
        }),
      ],
    },
  ],
};

export const SHEETS = Object.values(TABS).flat();

/** The page's word for each of the plant's fields. */
export const LABELS = Object.fromEntries([
  ...SHEETS.flatMap(({ columns }) => columns.map(({ name, label }) => [name, label])),
  ...SHEETS.filter(({ path }) => path.length).map(({ path, title }) => [path.at(-1), title]),
  ["campaign", "Campaigns"],
]);

/** Such as "Shifts on L1, L2", for each field that the changes have. */
export function describePlant(plant) {
  const changes = fieldsIn(plant).map((name) => {
    const ids = linesOf(plant)
      .filter((line) => name in line && line.id)
      .map(({ id }) => id);
    if (name === "isGone") return `Without ${ids.join(", ")}`;
    const lines = ids.length > 1 && ids.length === plant.machines.length ? "all lines" : ids.join(", ");
    return lines ? `${LABELS[name]} on ${lines}` : LABELS[name];
  });
  return changes.length ? changes : ["Lines"];
}
