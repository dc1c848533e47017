// What the service asks only of an export. The answers hold for one file, so the browser does not remember them.

import { html, muted, select } from "../../dom.js";
import { withoutAdvice } from "../../new/findings.js";
import { similarChoices } from "../forms/choices.js";
import { grid, labelled, timeField } from "../forms/inputs.js";
import { bullets } from "../widgets.js";

const DIFFERS =
  "The file has other setups, shifts or lines than the plan. An export changes only the orders and adds stops. Change the rest under The plant.";

/** Each gives the fields to show, and a function for the option's text. */
const QUESTIONS = {
  like({ text, keys }, plan) {
    const menus = keys.map((id) => [id, select({ required: true }, [["", ""], ...similarChoices(plan)])]);
    return [
      [html("p", {}, text), grid(menus.map(([id, input]) => labelled(`${id} has the setups of`, { input })))],
      () => JSON.stringify(Object.fromEntries(menus.map(([id, { value }]) => [id, value]))),
    ];
  },
  time_zero({ text }, plan) {
    const field = timeField(plan.instance, 0, { required: true });
    return [grid(labelled(text, field)), () => String(field.value)];
  },
};

function form(content, label, onsubmit) {
  const submit = (event) => {
    event.preventDefault();
    onsubmit();
  };
  return html(
    "form",
    { class: "card stack", onsubmit: submit },
    content,
    html("div", {}, html("button", { class: "primary" }, label)),
  );
}

export const isOwnQuestion = ({ option }) => option in QUESTIONS;

/** A form for what is open in a refusal, if that is one of these options. `onAnswer(options)` gets its answers. */
export function optionsForm({ question, faults = [] }, plan, onAnswer) {
  if (question) {
    const [content, answer] = QUESTIONS[question.option](question, plan);
    return form(content, "Go on", () => onAnswer({ [question.option]: answer() }));
  }
  if (!faults.length || faults.some(({ code }) => code !== "differs_from_plan")) return null;
  const ignore = [
    "setups",
    "shifts",
    "lines",
    "frozen",
    ...(faults.some(({ pointer }) => pointer === "/downtime") ? ["downtime"] : []),
  ];
  const details = html(
    "details",
    {},
    html("summary", {}, "What differs"),
    muted(bullets(faults.map(withoutAdvice)), { tag: "div" }),
  );
  return form([html("p", {}, DIFFERS), details], "Keep the plan’s own", () =>
    onAnswer({ ignore: ignore.join() }),
  );
}
