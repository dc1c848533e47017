// Errors and warnings, each at its place in the file.

import { withMoments } from "../clock.js";
import { html, table } from "../dom.js";
import { count } from "../words.js";

const COLUMNS = [{ name: "Where" }, { name: "What" }];

/** The position of the job that a finding is about, or NaN. */
export const jobOf = ({ pointer }) => Number(pointer.match(/\/jobs\/(\d+)/)?.[1]);

function placeOfPointer(pointer) {
  const steps = pointer.split("/").filter((step) => step && step !== "instance");
  const place = steps.map((step) => (/^\d+$/.test(step) ? ` no. ${Number(step) + 1}` : `, ${step}`)).join("");
  return place.slice(2).replace(/^jobs no\./, "job") || "the file";
}

/** A message about a table opens with its file, sheet, row and column; JSON has only the pointer. */
export function locate({ pointer, detail }, files) {
  const names = Object.values(files).map(({ name }) => name);
  const name = names.find((name) => detail.startsWith(name));
  const [, place, message] = (name && detail.slice(name.length).match(/^(.*?): (.*)$/s)) || [];
  if (!message) return { place: placeOfPointer(pointer), message: detail };
  return { place: names.length > 1 || !place ? name + place : place.replace(/^, /, ""), message };
}

/** Without the advice on the API's options, as the page has controls in their place. */
export const withoutAdvice = ({ detail, advice }) =>
  advice ? detail.replace(advice, "").replace(/(?<![.?])$/, ".") : detail;

const CODE_NAME = /(?<![\w"-])[a-z]+(_[a-z]+)+(?![\w"-])/g;

/** A check's warnings for a planner, with fields in words and times on the plant's clock. */
export function plainWarnings({ warnings, instance }) {
  const own = [...(instance?.jobs ?? []), ...(instance?.machines ?? [])];
  const names = new Set(own.flatMap(({ id, family }) => [id, family]));
  const inWords = (text) =>
    text.replace(CODE_NAME, (name, _, at) =>
      names.has(name) || at < text.indexOf(": ") ? name : name.replaceAll("_", " "),
    );
  return warnings.map((warning) => ({
    ...warning,
    detail: inWords(withMoments(withoutAdvice(warning), instance)),
  }));
}

function placeTable(findings, files) {
  const rows = findings.map((finding) => {
    const { place, message } = locate(finding, files);
    return html("tr", {}, html("td", {}, place), html("td", {}, message));
  });
  return html("div", { class: "list", tabindex: 0 }, table(COLUMNS, rows));
}

function listing(kind, title, advice, findings, files) {
  return html(
    "section",
    { class: `notice findings ${kind}` },
    html("div", {}, html("h2", {}, title), html("p", {}, advice)),
    placeTable(findings, files),
  );
}

export const errorList = (faults, files, hasStep) =>
  listing(
    "error",
    `${count(faults.length, "thing")} to settle before solving`,
    `Correct the file and drop it here again${hasStep ? ", or change below how it is read" : ""}.`,
    faults,
    files,
  );

/** While questions are open, most faults only say the same in the words of the API. */
export const reasonList = (faults, files) =>
  html(
    "details",
    { class: "reasons" },
    html("summary", {}, "Details by row and column"),
    html("div", { class: "card flush findings" }, placeTable(faults, files)),
  );

export const warningList = (warnings, files) =>
  listing(
    "warning",
    count(warnings.length, "warning"),
    "You can solve as it is, but this may not be what you meant.",
    warnings,
    files,
  );
