// What the files leave open, as a form. An answered question stays, so that the answer can be changed.

import { fill, html } from "../dom.js";
import { isObject, TABLES } from "./answers.js";
import { controlFor } from "./controls.js";

const COSTS = ["tardiness_cost", "earliness_cost", "cost_per"];
const REMARKS = {
  optional: "Optional",
  proposed: "Optional. This is only a proposal until you confirm it.",
  skipped: "This still needs an answer.",
};

/** A question about a column leaves once it is answered, as the table of columns then shows the answer. */
const isAboutColumn = ({ option }) => option in TABLES;

const idOf = (question) =>
  isAboutColumn(question)
    ? JSON.stringify([question.option, question.kind, question.column, question.field])
    : question.option;

/** The service lists only the keys that still lack an answer. These go first. */
function withAnsweredKeys(question, answer) {
  const answered = isObject(answer) ? Object.keys(answer).filter((key) => key !== "*") : [];
  const sorted = (keys) => [...keys].sort(new Intl.Collator(undefined, { numeric: true }).compare);
  return { ...question, keys: [...new Set([...sorted(question.keys), ...sorted(answered)])] };
}

/** The costs go together and last. Where their unit is asked for, that question alone says it. */
function withCostsTogether(questions) {
  const asksUnit = questions.some(({ option }) => option === "cost_per");
  return questions
    .map((question) => (asksUnit && COSTS.includes(question.option) ? { ...question, unit: null } : question))
    .sort((a, b) => COSTS.indexOf(a.option) - COSTS.indexOf(b.option));
}

let fieldsMade = 0;

/** `state` is settled, optional, proposed, open, or skipped where the form was confirmed without this answer. */
function rowFor(question, answer, state) {
  const id = `answer-${++fieldsMade}`;
  const { element, hint, write } = controlFor(question, answer, { id });
  const isGroup = question.keys.length > 0;
  const words = html(
    "div",
    {},
    html(isGroup ? "span" : "label", { for: !isGroup && id, id: `${id}-text` }, question.text),
    REMARKS[state] && html("small", { class: "remark" }, REMARKS[state]),
    hint && html("small", {}, hint),
  );
  const group = isGroup && { role: "group", "aria-labelledby": `${id}-text` };
  const row = { write, isTouched: false };
  const oninput = () => (row.isTouched = true);
  row.element = html("div", { class: "question", "data-state": state, oninput, ...group }, words, element);
  return row;
}

export class Questions {
  #openList;
  #settledList;
  #rows = new Map();
  #confirmed = new Set(); // The questions that the form held when it was last sent.

  constructor(openList, settledList) {
    [this.#openList, this.#settledList] = [openList, settledList];
  }

  clear() {
    this.#rows.clear();
    this.#confirmed.clear();
  }

  /** Shows the `open` questions, with those that `answers` has settled, each in the place that it had. */
  show(open, answers) {
    for (const question of open.filter((question) => !isAboutColumn(question))) {
      answers.questions[question.option] = question;
    }
    const settled = Object.values(answers.questions).filter(({ option }) => option in answers.values);
    const all = new Map([...open, ...settled].map((question) => [idOf(question), question]));
    const order = new Set([...this.#rows.keys(), ...all.keys()].filter((id) => all.has(id)));
    const stateOf = (id) => {
      const asked = open.find((question) => idOf(question) === id);
      if (!asked) return "settled";
      if (!asked.required) return isAboutColumn(asked) && asked.proposal ? "proposed" : "optional";
      return this.#confirmed.has(id) ? "skipped" : "open";
    };
    this.#rows = new Map(
      withCostsTogether([...order].map((id) => all.get(id))).map((question) => {
        const id = idOf(question);
        const answer = isAboutColumn(question) ? undefined : answers.values[question.option];
        return [id, rowFor(withAnsweredKeys(question, answer), answer, stateOf(id))];
      }),
    );
    this.#confirmed.clear();
    // Nothing is folded away while the planner is still filling in the form.
    const isDone = !open.some(({ required }) => required);
    const elements = [...this.#rows.values()].map(({ element }) => element);
    const folded = elements.filter(({ dataset }) => isDone && dataset.state === "settled");
    fill(this.#openList, elements);
    fill(this.#settledList, folded);
  }

  /** What the page only proposes counts as an answer once the planner has confirmed the form. */
  write(answers, { withProposals }) {
    for (const row of this.#rows.values()) if (withProposals || row.isTouched) row.write(answers);
    if (withProposals) this.#confirmed = new Set(this.#rows.keys());
  }

  /** Puts the cursor in the question about an option, or else in the first that lacks an answer. */
  focus(option) {
    const fields = (this.#rows.get(option)?.element ?? this.#openList).querySelectorAll("input, select");
    const lacking = [...fields].find(
      (field) => !field.value && field.closest("[data-state=open], [data-state=skipped]"),
    );
    (lacking ?? fields[0])?.focus();
  }
}
