// The fields of an order. A number that the API has and the page does not name is learnt from the API.

import { get } from "../api.js";

/** The fields that a planner or an export can change, with their names on the page. */
export const FIELDS = {
  processing_time: { label: "Duration", kind: "duration" },
  window_start: { label: "Due from", kind: "time" },
  window_end: { label: "Due", kind: "time" },
  tardiness_cost: { label: "Late cost", kind: "rate" },
  earliness_cost: { label: "Early cost", kind: "rate" },
  late_fee: { label: "Fee if late", kind: "amount" },
  skip_cost: { label: "Cost of skipping", kind: "amount" },
  release: { label: "Earliest start", kind: "time" },
  setup_release: { label: "Earliest setup", kind: "time" },
  deadline: { label: "Deadline", kind: "time" },
  fixed_start: { label: "Pinned start", kind: "time" },
  family: { label: "Family", kind: "text" },
  pausable: { label: "May pause", kind: "flag" },
  after: { label: "After", kind: "ids" },
  machines: { label: "Lines", kind: "lines" },
};

/** The names of the fields that were learnt. */
export const LEARNT = [];

/** An order's due date is its window, and its planned end is the service's to set. */
const NOT_OF_AN_ORDER = ["due_date", "planned_end"];

let learning;

async function learn() {
  const { properties } = (await get("openapi.json")).components.schemas.Job;
  for (const [name, schema] of Object.entries(properties)) {
    const kind = [schema, ...(schema.anyOf ?? [])].map((each) => each["x-kind"]).find(Boolean);
    if (!kind || name in FIELDS || NOT_OF_AN_ORDER.includes(name)) continue;
    const label = name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
    FIELDS[name] = { label, kind: kind === "point" ? "time" : kind };
    LEARNT.push(name);
  }
}

/** Completes `FIELDS`, once. */
export const learnFields = () =>
  (learning ??= learn().catch((problem) => {
    learning = undefined;
    throw problem;
  }));
