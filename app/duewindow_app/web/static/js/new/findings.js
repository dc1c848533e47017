// Errors and warnings, each at its place in the file.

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
export function locate({ pointer, detail }, { file, setups }) {
  const name = [file, setups].find((upload) => upload && detail.startsWith(upload.name))?.name;
  const [, place, message] = (name && detail.slice(name.length).match(/^(.*?): (.*)$/s)) || [];
  if (!message) return { place: placeOfPointer(pointer), message: detail };
  return { place: setups || !place ? name + place : place.replace(/^, /, ""), message };
}

function listing(kind, title, advice, findings, files) {
  const rows = findings.map((finding) => {
    const { place, message } = locate(finding, files);
    return html("tr", {}, html("td", {}, place), html("td", {}, message));
  });
  return html(
    "section",
    { class: `notice findings ${kind}` },
    html("div", {}, html("h2", {}, title), html("p", {}, advice)),
    html("div", { class: "list", tabindex: 0 }, table(COLUMNS, rows)),
  );
}

export function errorList(faults, files, hasQuestions) {
  const advice = `${hasQuestions ? "Answer the questions below, or correct" : "Correct"} the file and drop it here again.`;
  return listing("error", `${count(faults.length, "thing")} to settle before solving`, advice, faults, files);
}

export const warningList = (warnings, files) =>
  listing(
    "warning",
    count(warnings.length, "warning"),
    "You can solve as it is, but this may not be what you meant.",
    warnings,
    files,
  );
