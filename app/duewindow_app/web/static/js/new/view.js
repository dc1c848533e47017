// From a file to a submitted solve: check it, settle what is open, choose formulation and time.

import { post } from "../api.js";
import { fill, html, instantiate, onPress, problemNotice } from "../dom.js";
import { showRecent } from "../list.js";
import { wireFiles } from "./files.js";
import { errorList, warningList } from "./findings.js";
import { preview } from "./preview.js";
import { askWhatIsOpen, forgetAnswers } from "./reading.js";

function multipart(files, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...files, ...fields })) if (value) body.append(name, value);
  return body;
}

const answers = (form) => Object.fromEntries(new FormData(form));

function offerFormulations(ui, { formulations, misfits }) {
  const select = ui.settings.elements.formulation;
  for (const option of select.options) option.disabled = !formulations.includes(option.value);
  if (select.selectedOptions[0].disabled) select.value = "auto";
  const reasons = [...new Set(Object.values(misfits))];
  ui.misfits.hidden = !reasons.length;
  fill(
    ui.misfits.querySelector("ul"),
    reasons.map((reason) => html("li", {}, reason)),
  );
}

export function showNew(main, signal) {
  const ui = instantiate("new-view", main);
  let files = {};
  let settled; // The fields with which the file was last accepted: what is solved is what was shown.
  let checking = new AbortController();

  async function check() {
    checking.abort();
    checking = new AbortController();
    const reading = answers(ui.reading);
    const body = multipart(files, { ...reading, formulation: "auto" });
    ui.settings.hidden = true;
    fill(ui.preview);
    fill(ui.refusal);
    fill(ui.findings, html("p", { class: "muted" }, "Reading the file…"));
    try {
      accept(await post("v1/checks", { body, signal: checking.signal }), reading);
    } catch (problem) {
      if (problem.name !== "AbortError") refuse(problem);
    }
  }

  function accept(report, reading) {
    settled = { ...reading, name: report.instance.name ? null : files.file.name };
    askWhatIsOpen(ui.reading, report.warnings);
    offerFormulations(ui, report);
    fill(ui.findings, report.warnings.length > 0 && warningList(report.warnings, files));
    fill(ui.preview, preview(report, files));
    ui.settings.hidden = false;
    ui.submit.focus({ preventScroll: true });
  }

  function refuse(problem) {
    const faults = problem.faults ?? [];
    askWhatIsOpen(ui.reading, faults);
    const retry = html("div", {}, html("button", { onclick: check }, "Try again"));
    fill(
      ui.findings,
      faults.length ? errorList(faults, files, !ui.reading.hidden) : [problemNotice(problem), retry],
    );
  }

  wireFiles(ui, signal, (chosen) => {
    if (chosen.file.name !== files.file?.name) forgetAnswers(ui.reading);
    files = chosen;
    check();
  });
  ui.reading.addEventListener("input", () => (ui.settings.hidden = true));
  ui.reading.addEventListener("submit", (event) => {
    event.preventDefault();
    check();
  });
  onPress(ui.submit, ui.refusal, async () => {
    const body = multipart(files, { ...settled, ...answers(ui.settings) });
    location.hash = `#/solves/${(await post("v1/solves", { body, signal })).id}`;
  });
  showRecent(ui.recent, signal);
}
