// Questions about how to read a file. Each is asked only once a message of the service names its option.

import { fill, html } from "../dom.js";

const OPTIONS = {
  time_zone: {
    label: "Time zone of the file’s dates",
    suggestions: ["UTC", ...Intl.supportedValuesOf("timeZone")],
    proposal: Intl.DateTimeFormat().resolvedOptions().timeZone,
  },
  origin: { label: "The plan starts at", type: "datetime-local" },
  time_unit: {
    label: "Durations and costs count in",
    choices: { minute: "minutes", hour: "hours", second: "seconds" },
  },
  date_order: {
    label: "03/04/2026 means",
    choices: { dmy: "3 April (day first)", mdy: "March 4 (month first)" },
  },
  time_of_day: {
    label: "A date without a time means",
    suggestions: ["00:00", "12:00", "17:00", "24:00"],
    hint: "HH:MM",
  },
  repeated_time: {
    label: "A time that occurs twice is",
    choices: { first: "the first (summer time)", second: "the second" },
  },
  decimal: { label: "The decimal mark is", choices: { point: "a point (1.5)", comma: "a comma (1,5)" } },
  encoding: {
    label: "The text’s encoding is",
    suggestions: ["utf-8", "cp1252", "cp1250", "cp1251"],
    hint: "utf-8",
  },
  available_from: { label: "The line is free from", hint: "A time, or a date and time" },
  initial_family: { label: "The line is set up for", hint: "A product family" },
};

function control(name, { choices, suggestions, type, proposal, hint }) {
  if (choices) {
    const options = Object.entries({ "": "Choose…", ...choices });
    return [
      html(
        "select",
        { name },
        options.map(([value, words]) => html("option", { value }, words)),
      ),
    ];
  }
  const list = suggestions && `${name}-suggestions`;
  return [
    html("input", { name, type, list, value: proposal, placeholder: hint, autocomplete: "off" }),
    list &&
      html(
        "datalist",
        { id: list },
        suggestions.map((value) => html("option", { value })),
      ),
  ];
}

const isAskedFor = (name, { pointer, detail }) => pointer === `/${name}` || detail.includes(`option ${name}`);

/** Adds the questions that these faults or warnings raise, and keeps the answers given so far. */
export function askWhatIsOpen(form, findings) {
  for (const [name, option] of Object.entries(OPTIONS)) {
    if (form.elements[name] || !findings.some((finding) => isAskedFor(name, finding))) continue;
    const field = html(
      "label",
      { class: "field" },
      option.label,
      control(name, option),
      html("small", {}, `option ${name}`),
    );
    form.querySelector(".fields").append(field);
    form.hidden = false;
  }
}

export function forgetAnswers(form) {
  fill(form.querySelector(".fields"));
  form.hidden = true;
}
