// From files to an instance: has the service check them, and settles with the planner what is open.

import { post } from "../api.js";
import { fill, html, instantiate, muted, problemNotice } from "../dom.js";
import { Answers, savedAnswers } from "./answers.js";
import { Files } from "./files.js";
import { errorList, plainWarnings, reasonList, warningList } from "./findings.js";
import { Step } from "./step.js";

const checkAsNew = (body, signal) => post("v1/checks", { body, signal });

function multipart(files, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...files, ...fields })) if (value) body.append(name, value);
  return body;
}

export class Reader {
  files;
  #ui;
  #listeners;
  #step;
  #answers;
  #loadedAnswers = {}; // From a saved file. They hold for whichever files follow.
  #settled; // The fields with which the files were last accepted: what is solved is what was shown.
  #checking = new AbortController();

  /**
   * `onRead(report)` follows each check that passes, and may fill `preview`, which is emptied when it is out of date.
   * `onUnsettled()` follows each change of the files or the answers.
   * `check(body, signal)` may ask the service in another way, and `onRefused(problem)` may show a refusal itself and say so.
   */
  constructor(parent, preview, signal, listeners) {
    const ui = (this.#ui = { ...instantiate("reader", parent), preview });
    this.#listeners = listeners;
    this.files = new Files(ui, signal, {
      onChange: () => this.#start(),
      onAnswers: async (file) => (this.#loadedAnswers = await savedAnswers(file)),
    });
    this.#step = new Step(ui, { onAnswer: () => this.#check(), onForget: () => this.#forget() });
    ui.step.addEventListener("input", listeners.onUnsettled);
    signal.addEventListener("abort", () => this.#checking.abort());
  }

  get isAtColumns() {
    return this.#ui.columns.contains(document.activeElement);
  }

  /** The files and answers as they were last read, with more fields, for a solve. */
  form(fields) {
    return multipart(this.files.current, { ...this.#settled, ...fields });
  }

  readAgain() {
    this.#check();
  }

  changeStart() {
    this.#step.changeStart();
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
    const [ui, files, answers] = [this.#ui, this.files.current, this.#answers];
    this.#checking.abort();
    const { signal } = (this.#checking = new AbortController());
    this.#listeners.onUnsettled();
    if (!files.file) return;
    if (ui.step.hidden) fill(ui.findings, muted("Reading the file…"));
    ui.preview.ariaBusy = ui.step.ariaBusy = true;

    const fields = { answers: !answers.isEmpty && JSON.stringify(answers.values) };
    const body = multipart(files, { ...fields, formulation: "auto" });
    const outcome = await (this.#listeners.check ?? checkAsNew)(body, signal).catch((problem) => problem);
    if (signal.aborted || (outcome.reading && this.files.sortOut(outcome.reading))) return;
    if (outcome.reading && answers.recall(outcome.reading, files)) return this.#check();

    ui.preview.ariaBusy = ui.step.ariaBusy = false;
    this.#step.show(outcome);
    if (outcome.reading) answers.remember();
    if (outcome instanceof Error) this.#refuse(outcome);
    else this.#accept(outcome, fields);
  }

  #accept(check, fields) {
    const report = { ...check, warnings: plainWarnings(check) };
    const [ui, files] = [this.#ui, this.files.current];
    this.#settled = { ...fields, name: report.instance.name ? null : files.file.name };
    fill(ui.findings, report.warnings.length > 0 && warningList(report.warnings, files));
    fill(ui.reasons);
    this.#listeners.onRead(report);
  }

  #refuse(problem) {
    const [ui, files, faults] = [this.#ui, this.files.current, problem.faults ?? []];
    const retry = html("div", {}, html("button", { onclick: () => this.#check() }, "Try again"));
    const errors = faults.length
      ? errorList(faults, files, !ui.step.hidden)
      : [problemNotice(problem), retry];
    fill(ui.findings, !this.#step.needsAnswers && errors);
    fill(ui.reasons, this.#step.needsAnswers && reasonList(faults, files));
    fill(ui.preview);
    if (this.#listeners.onRefused?.(problem)) for (const part of [ui.findings, ui.reasons]) fill(part);
  }
}
