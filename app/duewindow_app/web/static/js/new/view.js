// From a file to a submitted solve: check it, settle what is open, choose formulation and time.

import { post } from "../api.js";
import { fill, html, instantiate, onPress, problemNotice } from "../dom.js";
import { showRecent } from "../list.js";
import { Answers, savedAnswers } from "./answers.js";
import { Files } from "./files.js";
import { errorList, reasonList, warningList, withoutAdviceOnOptions } from "./findings.js";
import { preview } from "./preview.js";
import { Step } from "./step.js";

function multipart(files, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...files, ...fields })) if (value) body.append(name, value);
  return body;
}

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

class NewView {
  #ui;
  #files;
  #step;
  #answers;
  #loadedAnswers = {}; // From a saved file. They hold for whichever files follow.
  #settled; // The fields with which the files were last accepted: what is solved is what was shown.
  #checking = new AbortController();

  constructor(main, signal) {
    const ui = (this.#ui = instantiate("new-view", main));
    this.#files = new Files(ui, signal, {
      onChange: () => this.#start(),
      onAnswers: async (file) => (this.#loadedAnswers = await savedAnswers(file)),
    });
    this.#step = new Step(ui, { onAnswer: () => this.#check(), onForget: () => this.#forget() });
    ui.step.addEventListener("input", () => (ui.settings.hidden = true));
    onPress(ui.submit, ui.refusal, async () => {
      const settings = Object.fromEntries(new FormData(ui.settings));
      const body = multipart(this.#files.current, { ...this.#settled, ...settings });
      location.hash = `#/solves/${(await post("v1/solves", { body, signal })).id}`;
    });
    signal.addEventListener("abort", () => this.#checking.abort());
    showRecent(ui.recent, signal);
  }

  #start() {
    this.#answers = new Answers(structuredClone(this.#loadedAnswers));
    this.#step.reset(this.#answers);
    for (const part of ["findings", "reasons", "preview"]) fill(this.#ui[part]);
    this.#check();
  }

  #forget() {
    this.#answers.forget();
    this.#loadedAnswers = {};
    this.#start();
  }

  async #check() {
    const [ui, files, answers] = [this.#ui, this.#files.current, this.#answers];
    this.#checking.abort();
    const { signal } = (this.#checking = new AbortController());
    ui.settings.hidden = true;
    fill(ui.refusal);
    if (!files.file) return;
    if (ui.step.hidden) fill(ui.findings, html("p", { class: "muted" }, "Reading the file…"));
    ui.preview.ariaBusy = ui.step.ariaBusy = true;

    const fields = { answers: !answers.isEmpty && JSON.stringify(answers.values) };
    const body = multipart(files, { ...fields, formulation: "auto" });
    const outcome = await post("v1/checks", { body, signal }).catch((problem) => problem);
    if (signal.aborted || (outcome.reading && this.#files.sortOut(outcome.reading))) return;
    if (outcome.reading && answers.recall(outcome.reading, files)) return this.#check();

    ui.preview.ariaBusy = ui.step.ariaBusy = false;
    this.#step.show(outcome);
    if (outcome.reading) answers.remember();
    if (outcome instanceof Error) this.#refuse(outcome);
    else this.#accept(outcome, fields);
  }

  #accept(check, fields) {
    const report = { ...check, warnings: withoutAdviceOnOptions(check.warnings, check.reading) };
    const [ui, files] = [this.#ui, this.#files.current];
    this.#settled = { ...fields, name: report.instance.name ? null : files.file.name };
    offerFormulations(ui, report);
    fill(ui.findings, report.warnings.length > 0 && warningList(report.warnings, files));
    fill(ui.reasons);
    fill(
      ui.preview,
      preview(report, files, () => this.#step.changeStart()),
    );
    ui.settings.hidden = false;
    if (!ui.columns.contains(document.activeElement)) ui.submit.focus({ preventScroll: true });
  }

  #refuse(problem) {
    const [ui, files, faults] = [this.#ui, this.#files.current, problem.faults ?? []];
    const retry = html("div", {}, html("button", { onclick: () => this.#check() }, "Try again"));
    const errors = faults.length
      ? errorList(faults, files, !ui.step.hidden)
      : [problemNotice(problem), retry];
    fill(ui.findings, !this.#step.needsAnswers && errors);
    fill(ui.reasons, this.#step.needsAnswers && reasonList(faults, files));
    fill(ui.preview);
  }
}

export const showNew = (main, signal) => new NewView(main, signal);
