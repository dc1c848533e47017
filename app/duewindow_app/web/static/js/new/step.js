// The step between a table and its solve: the open questions, the columns, and the answers to both.

import { save } from "../api.js";
import { say } from "../dom.js";
import { count } from "../words.js";
import { TABLES } from "./answers.js";
import { showColumns } from "./columns.js";
import { Questions } from "./questions.js";

const NO_FIELDS = { required: true, keys: [], choices: [] };
const START = { ...NO_FIELDS, kind: "text", option: "origin", text: "When does the plan start?" };
// Without its encoding a file has no cells, so the service sends no `reading` to ask in.
const ENCODING = {
  ...NO_FIELDS,
  kind: "text",
  option: "encoding",
  text: "In which encoding was the file saved?",
};

/** What the service asks, in its answer to a check or in its refusal. */
function questionsIn({ reading, faults = [] }) {
  const lacksEncoding = faults.some(({ detail }) => detail.includes("option encoding"));
  return reading?.questions ?? (lacksEncoding ? [ENCODING] : []);
}

/** An export may have dozens of columns that were not understood, so they are marked and not asked one by one. */
const isDoubt = ({ kind, required, choices }) =>
  kind === "field" && !required && choices.some(({ value }) => value === null);

function recalledNotice({ movedBy }) {
  const moved = movedBy > 0 ? ` The plan’s start has moved on by ${count(movedBy, "day")} since then.` : "";
  return `Your earlier answers for a file with these headings were used.${moved}`;
}

function titleFor(questions) {
  const required = questions.filter(({ required }) => required).length;
  return required ? `${count(required, "question")} before solving` : "You can solve now, or say more";
}

export class Step {
  #ui;
  #questions;
  #onAnswer;
  #answers;
  #reading;
  #open = [];
  #doubts = [];

  /** `onAnswer()` follows each change of the answers, and `onForget()` the wish to start afresh. */
  constructor(ui, { onAnswer, onForget }) {
    this.#ui = ui;
    this.#onAnswer = onAnswer;
    this.#questions = new Questions(ui.questions, ui.settled);
    ui.step.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#questions.write(this.#answers, { withProposals: true });
      onAnswer();
    });
    const fieldOf = (option, column) => this.#reading[option].find(({ heading }) => heading === column).field;
    ui.confirmColumns.addEventListener("click", () =>
      this.#setColumns(this.#doubts.map(({ option, column }) => [option, column, fieldOf(option, column)])),
    );
    ui.saveAnswers.addEventListener("click", () => {
      save(this.#answers.toFile(), "answers.json");
      ui.savedHint.hidden = false;
    });
    ui.forgetAnswers.addEventListener("click", onForget);
  }

  get needsAnswers() {
    return this.#open.some(({ required }) => required);
  }

  /** Starts on other files. */
  reset(answers) {
    [this.#answers, this.#reading] = [answers, undefined];
    this.#questions.clear();
    this.#ui.step.hidden = this.#ui.savedHint.hidden = true;
  }

  /** `outcome` is a check's answer or its refusal. A malformed answer brings no `reading`, so the last stays. */
  show(outcome) {
    const [ui, answers] = [this.#ui, this.#answers];
    this.#reading = outcome.reading ?? this.#reading;
    const questions = questionsIn(outcome);
    this.#open = questions.filter((question) => !isDoubt(question));
    this.#doubts = questions.filter(isDoubt);
    this.#questions.show(this.#open, answers);
    const isAtColumns = showColumns(ui.columns, this.#reading, this.#doubts, (...choice) =>
      this.#setColumns([choice]),
    );

    say(ui.recalled, answers.recalled ? recalledNotice(answers.recalled) : "");
    say(ui.stepTitle, titleFor(this.#open));
    say(ui.savedStart, answers.values.origin ? ` --origin ${answers.values.origin}` : "");
    ui.step.hidden = !this.#reading && !this.#open.length && answers.isEmpty;
    ui.doubts.hidden = !this.#doubts.length;
    ui.answerActions.hidden = answers.isEmpty;
    const asksAboutColumns = this.#open.some(({ option }) => option in TABLES);
    ui.stepDetails.open = outcome instanceof Error || isAtColumns || asksAboutColumns || !ui.doubts.hidden;
    if (this.needsAnswers && !isAtColumns) this.#questions.focus();
  }

  /** Opens the question of the plan's start, also where the file gives one. */
  changeStart() {
    const proposal = this.#reading.origin.slice(0, 16);
    this.#questions.write(this.#answers, { withProposals: false });
    const asked = this.#answers.questions.origin ?? { ...START, required: false, proposal };
    this.#questions.show([...this.#open, { ...asked, required: false }], this.#answers);
    this.#answers.questions.origin = asked;
    this.#questions.focus("origin");
  }

  #setColumns(choices) {
    this.#questions.write(this.#answers, { withProposals: false });
    for (const choice of choices) this.#answers.setColumn(...choice);
    this.#onAnswer();
  }
}
