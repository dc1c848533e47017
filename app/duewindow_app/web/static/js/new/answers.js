// The planner's answers, as the API's `answers` holds them, and this browser's memory of them.

import { loadMemory, storeMemory } from "../memory.js";

/** The options that correct each table's columns, with the role of its file and a title. */
export const TABLES = {
  columns: { role: "file", title: "Orders" },
  setup_columns: { role: "setups", title: "Setups" },
  downtime_columns: { role: "downtime", title: "Downtime" },
  shift_columns: { role: "shifts", title: "Shifts" },
  line_columns: { role: "lines", title: "Lines" },
  campaign_columns: { role: "campaigns", title: "Campaigns" },
};

const STORE = "duewindow-answers";
const MAY_REPEAT = /^(attribute|other_line|line_tick|break_\w+|max|used)$/;
const DAY_MS = 86_400_000;
const SIDE_TABLES = Object.keys(TABLES).slice(1);

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** Today on this computer's calendar, as a number of days. */
function today() {
  const now = new Date();
  return Date.UTC(now.getFullYear(), now.getMonth(), now.getDate()) / DAY_MS;
}

/** A local date and time, so many days later at the same time of day. */
function daysLater(time, days) {
  const date = new Date(Date.parse(time.slice(0, 10)) + days * DAY_MS);
  return date.toISOString().slice(0, 10) + time.slice(10);
}

/** Under what each table's answers are kept. All matrices have the same headings, so the file counts too. */
function keysOf(reading, files) {
  const sideKey = (option) => {
    const source = files[TABLES[option].role]?.name ?? reading.signature;
    return JSON.stringify([option, source, ...reading[option].map(({ heading }) => heading)]);
  };
  const present = SIDE_TABLES.filter((option) => reading[option].length);
  return [["columns", reading.signature], ...present.map((option) => [option, sideKey(option)])];
}

export class Answers {
  /** By option. */
  values = {};
  /** The questions that have been asked, by option. The service does not repeat one that is answered. */
  questions = {};
  /** Whether some answers come from the memory, and by how many days the plan's start was moved. */
  recalled = null;
  #keys = new Map();

  constructor(values = {}) {
    this.values = values;
  }

  get isEmpty() {
    return !Object.keys(this.values).length;
  }

  /** Says what a column holds. Another that was said to hold the same gives it up, unless both can. */
  setColumn(option, heading, field, unit) {
    const others = Object.entries(this.values[option] ?? {}).filter(
      ([, choice]) => !field || MAY_REPEAT.test(field) || (choice?.field ?? choice) !== field,
    );
    this.values[option] = Object.fromEntries([...others, [heading, unit ? { field, unit } : field]]);
  }

  /** Takes over what was answered for tables like these, once for each. Says whether there was anything. */
  recall(reading, files) {
    const memory = loadMemory(STORE);
    const before = JSON.stringify(this.values);
    let movedBy = this.recalled?.movedBy ?? 0;
    for (const [option, key] of keysOf(reading, files).filter(([option]) => !this.#keys.has(option))) {
      this.#keys.set(option, key);
      if (!memory.has(key)) continue;
      const { values, questions, day } = memory.get(key);
      // What an earlier file lacked does not overrule a file that gives it.
      for (const name of ["origin", "time_zone"])
        if (reading[name] && questions[name]?.required) delete values[name];
      if (values.origin && day !== today()) {
        // A start that the file itself gives is corrected only for the day.
        if (!questions.origin?.required || !/^\d{4}-\d\d-\d\d/.test(values.origin)) delete values.origin;
        else values.origin = daysLater(values.origin, (movedBy = today() - day));
      }
      this.values = { ...values, ...this.values };
      this.questions = { ...questions, ...this.questions };
    }
    const hasRecalled = JSON.stringify(this.values) !== before;
    if (hasRecalled) this.recalled = { movedBy };
    return hasRecalled;
  }

  remember() {
    const memory = loadMemory(STORE);
    for (const [table, key] of this.#keys) {
      const belongs = (option) => (SIDE_TABLES.includes(option) ? option : "columns") === table;
      const part = (byOption) =>
        Object.fromEntries(Object.entries(byOption).filter(([option]) => belongs(option)));
      const entry = { values: part(this.values), questions: part(this.questions), day: today() };
      memory.delete(key); // The latest goes last, as the first are dropped.
      if (Object.keys(entry.values).length) memory.set(key, entry);
    }
    storeMemory(STORE, memory); // If that fails, the answers still hold for the files at hand.
  }

  forget() {
    this.values = {};
    this.remember();
  }

  /** The file for the command line and the API. It has no start, which would be stale the next day. */
  toFile() {
    const { origin, ...lasting } = this.values;
    return new Blob([JSON.stringify(lasting, null, 2) + "\n"], { type: "application/json" });
  }
}

export async function savedAnswers(file) {
  const values = await new Response(file).json().catch(() => null);
  if (!isObject(values)) throw new Error(`${file.name} does not hold saved answers.`);
  return values;
}
