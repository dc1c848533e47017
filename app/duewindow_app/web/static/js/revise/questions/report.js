// The service's answer to a question, in words.

import { facts, html, muted } from "../../dom.js";
import { count, money } from "../../words.js";
import { likelyNow } from "../forms/inputs.js";
import { rounded } from "../orders.js";
import { plantCost } from "../plan.js";
import { some } from "../widgets.js";
import { moreOrLess, onThePage, placeOf } from "../wording.js";

const SCOPES = {
  fit: "The other orders keep their lines and their order.",
  steady: "The other orders move only where that is clearly worth it.",
  afresh: "The other orders move freely.",
};

const paragraph = (text, kind) => text && html("p", { class: kind }, text);

/** A line breaks between the ids, and not at their hyphens. */
function idList(ids) {
  const entries = some(ids, 5).split(/(?<=,) /);
  return html(
    "span",
    { class: "ids" },
    entries.flatMap((entry) => [html("span", {}, entry || "none"), " "]),
  );
}

const effects = (answer, plan) =>
  [
    ["It runs", placeOf({ line: answer.machine, after: answer.follows ?? null }, plan)],
    ["The other orders and the setups cost", moreOrLess(answer.others_cost)],
    answer.on_time != null &&
      answer.own_cost !== 0 && [`${answer.order} itself costs`, moreOrLess(answer.own_cost)],
    ["Orders that become late", idList(answer.newly_late)],
    answer.newly_skipped.length > 0 && ["Orders that are skipped for it", idList(answer.newly_skipped)],
    ["Other orders whose times change", answer.moved.length],
  ].filter(Boolean);

/** What the figures rest on, and what else would come with the answer. */
function smallPrint({ let_go, proved, cost_without }, { plan, edits, freedom }) {
  const elsewhere =
    cost_without != null && !edits.list.length && rounded(plantCost(plan.result) - cost_without);
  return [
    let_go && "No way was found with the other orders in their order.",
    SCOPES[let_go ? "steady" : freedom],
    !proved && "This is the best that a short search found, so a cheaper way may exist.",
    edits.list.length > 0 &&
      `The figures are on top of your ${count(edits.list.length, "edit")}, which the new plan would hold too.`,
    elsewhere > 0 && `The search also saved ${money(elsewhere)} elsewhere, which is not counted here.`,
  ];
}

function pastNotice(edits) {
  const text = `The time now is not set, so this may use any time from ${edits.plan.moment(edits.time)} on.`;
  return likelyNow(edits) > edits.time && paragraph(text, "notice");
}

/** `question` has the words for what is `impossible`, and `headline(ending)` for what is found. */
export function report(answer, question, desk) {
  const { plan } = desk;
  const reason = onThePage(answer.reason ?? "", plan);
  const failure = {
    impossible: [question.impossible, `That is proved. ${reason}`],
    plan_fails: ["Your edits leave no schedule, even without this.", reason],
    not_found: ["No way was found.", "The search ran out of time, so there may still be one."],
  }[answer.outcome];
  if (failure) return [paragraph(failure[0], "headline"), paragraph(failure[1])];
  const promise = `In the new plan, ${answer.on_time ? "its due date" : "that time"} is its deadline.`;
  return [
    paragraph(question.headline(plan.ending(answer), answer), "headline"),
    pastNotice(desk.edits),
    answer.others_cost == null
      ? paragraph("No schedule was found without it, so there is no cost to compare.")
      : facts(effects(answer, plan)),
    muted([...smallPrint(answer, desk), promise].filter(Boolean).join(" ")),
  ];
}
