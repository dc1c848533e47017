// Compares the schedule with the planner's own order. Only an order that can be run gives a saving.

import { post } from "../api.js";
import { fill, html, muted, problemNotice, say } from "../dom.js";
import { onThePage } from "../revise/wording.js";
import { count, money, percent } from "../words.js";
import { ownOrder } from "./own-order.js";

const NO_PLAN =
  "Your file leaves the choice of lines open, so there is no plan of yours to compare with. " +
  "To compare one, drop it with the orders.";

/** The service refuses an order that puts a job on a line that cannot run it, which is a broken rule too. */
async function evaluate(instance, sequence, signal) {
  try {
    return await post("v1/evaluations", { json: { instance, sequence }, signal });
  } catch (problem) {
    if (problem.status !== 422) throw problem;
    return { violations: problem.faults };
  }
}

/** "100%" is kept for a schedule that costs nothing. */
function difference(ours, theirs) {
  const saving = Number((theirs - ours).toPrecision(12));
  if (saving === 0) return html("p", { class: "figure" }, "Same cost");
  const share = saving > 0 && ours > 0 ? Math.min(saving / theirs, 0.99) : Math.abs(saving / theirs);
  return html(
    "p",
    { class: saving > 0 ? "figure saved" : "figure" },
    money(Math.abs(saving)),
    html("small", {}, saving > 0 ? " saved" : " more", theirs > 0 && ` (${percent(share)})`),
  );
}

function verdict(order, evaluation, result, isOpen) {
  const { instance, sequence, isGiven, followsFrozen } = order;
  if (!sequence) return [muted(NO_PLAN)];
  const { objective, violations, skipped } = evaluation;
  const name =
    (isGiven ? "The order that the search started from" : "The order of your file") +
    (followsFrozen ? ", after the frozen jobs," : "");
  if (violations.length) {
    const rules = violations.map((fault) => html("li", {}, onThePage(fault, { instance })));
    return [
      html("p", {}, `${name} cannot be run, so there is no cost to compare.`),
      html(
        "details",
        { class: "bad", open: isOpen && "" },
        html("summary", {}, `It breaks ${count(rules.length, "rule")}`),
        html("ul", {}, rules),
      ),
    ];
  }
  const skipping = skipped?.length ? ` It skips ${count(skipped.length, "order")}.` : "";
  return [
    difference(result.objective, objective),
    muted(`${name} keeps every rule, and costs ${money(objective)} at its best timing.${skipping}`),
  ];
}

export class Comparison {
  #card;
  #order;
  /** @type {Promise<{objective: number, violations: object[], skipped?: object[]}> | undefined} */
  #evaluation;

  constructor(card, request, signal) {
    [this.#card, this.#order] = [card, ownOrder(request)];
    const { sequence, isGiven } = this.#order;
    this.#evaluation = sequence ? evaluate(request.instance, sequence, signal) : undefined;
    card.closest("section").hidden = false;
    say(card.previousElementSibling, isGiven ? "Against the starting order" : "Against your own order");
  }

  async show(result) {
    const [card, order] = [this.#card, this.#order];
    try {
      const evaluation = await this.#evaluation;
      fill(
        card,
        verdict(order, evaluation, result, card.querySelector("details")?.open ?? false),
        order.lacksJobs && muted("The starting order lacks jobs that must run, so it is not compared."),
      );
    } catch (problem) {
      fill(card, problemNotice(problem));
    }
  }
}
