// What an inquiry has found, in words.

import { facts, html, muted } from "../../dom.js";
import { count, money } from "../../words.js";
import { likelyNow } from "../forms/inputs.js";
import { rounded } from "../orders.js";
import { plantCost } from "../plan.js";
import { some } from "../widgets.js";
import { moreOrLess, onThePage, placeOf } from "../wording.js";
import { costsOf } from "./inquiry.js";

const SCOPES = {
  fit: "The other orders keep their lines and their order.",
  steady: "The other orders move only where that is clearly worth it.",
  afresh: "The other orders move freely.",
};

const paragraph = (text, kind) => text && html("p", { class: kind }, text);

function failure({ answer: { result }, failsAnyway }, question) {
  if (failsAnyway) return ["Your edits leave no schedule, even without this.", result?.reason];
  if (result?.status === "infeasible") return [question.impossible, `That is proved. ${result.reason ?? ""}`];
  return ["No way was found.", "The search ran out of time, so there may still be one."];
}

/** A line breaks between the ids, and not at their hyphens. */
function idList(ids) {
  const entries = some(ids, 5).split(/(?<=,) /);
  return html(
    "span",
    { class: "ids" },
    entries.flatMap((entry) => [html("span", {}, entry || "none"), " "]),
  );
}

function effects(finding, changes, order, plan) {
  const [line, ids] = [...plan.sequence(finding.answer.result)].find(([, ids]) => ids.includes(order.id));
  const { own, others } = costsOf(finding, order);
  const butItself = (ids) => ids.filter((id) => id !== order.id);
  const [late, skipped] = [changes.newly_late, changes.newly_skipped].map(butItself);
  return [
    ["It runs", placeOf({ line, after: ids[ids.indexOf(order.id) - 1] ?? null }, plan)],
    ["The other orders and the setups cost", moreOrLess(others)],
    order.window_end != null && rounded(own) !== 0 && [`${order.id} itself costs`, moreOrLess(own)],
    ["Orders that become late", idList(late)],
    skipped.length > 0 && ["Orders that are skipped for it", idList(skipped)],
    ["Other orders whose times change", butItself(changes.moved.map(({ id }) => id)).length],
  ].filter(Boolean);
}

/** What the figures rest on, and what else would come with the answer. */
function smallPrint({ answer, freedom, without }, { plan, edits, freedom: chosen }) {
  const elsewhere =
    without && !edits.list.length && rounded(plantCost(plan.result) - plantCost(without.result));
  return [
    freedom !== chosen && "No way was found with the other orders in their order.",
    SCOPES[freedom],
    answer.result.status !== "optimal" &&
      "This is the best that a short search found, so a cheaper way may exist.",
    edits.list.length > 0 &&
      `The figures are on top of your ${count(edits.list.length, "edit")}, which the new plan would hold too.`,
    elsewhere > 0 && `The search also saved ${money(elsewhere)} elsewhere, which is not counted here.`,
  ];
}

function pastNotice(edits) {
  const { plan, now } = edits;
  const isRunning = now === undefined && likelyNow(edits) > plan.opening;
  const text = `The time now is not set, so this may use any time from ${plan.moment(plan.opening)} on.`;
  return isRunning && paragraph(text, "notice");
}

export function failureReport({ plan }, finding, question) {
  const [headline, reason] = failure(finding, question);
  return [paragraph(headline, "headline"), paragraph(onThePage(reason ?? "", plan))];
}

/** `changes` leads from the plan without the wish to the answer, where there is such a plan. */
export const answerReport = (desk, finding, changes, { order, headline, note }) => [
  paragraph(headline, "headline"),
  pastNotice(desk.edits),
  changes
    ? facts(effects(finding, changes, order, desk.plan))
    : paragraph("No schedule was found without it, so there is no cost to compare."),
  muted([...smallPrint(finding, desk), note].filter(Boolean).join(" ")),
];
